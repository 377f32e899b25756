/** What settings are when nobody sets them, as `config` reports it. */
import { words } from '../base/strings';

export type DefaultValue = boolean | number | string | string[] | null;

const each = (value: DefaultValue, sections: Record<string, string>) =>
  Object.entries(sections).flatMap(([section, names]) =>
    words(names).map((name): [string, DefaultValue] => [`${section}.${name}`, value]),
  );

const DEFAULT_VALUES: ReadonlyMap<string, DefaultValue> = new Map([
  ...each(true, {
    format: `dotencode sparse-revlog use-share-safe usefncache usegeneraldelta usestore`,
    phases: `publish`,
    progress: `clear-complete`,
    rewrite: `backup-bundle`,
    ui: `archivemeta clonebundles paginate report_untrusted rollback`,
  }),
  ...each(false, {
    annotate: `ignoreblanklines ignorews ignorewsamount ignorewseol`,
    commands: `commit.post-status grep.all-files merge.require-rev push.require-revs resolve.confirm
    resolve.explicit-re-merge status.relative status.verbose update.requiredest`,
    diff: `git ignoreblanklines ignorews ignorewsamount nobinary nodates noprefix showfunc word-diff`,
    format: `bookmarks-in-store use-dirstate-tracked-hint use-dirstate-v2 use-persistent-nodemap`,
    http_proxy: `always`,
    merge: `strict-capability-check`,
    progress: `assume-tty debug disable`,
    rewrite: `update-timestamp`,
    ui: `allowemptycommit askusername clonebundlefallback commitsubrepos debug detailed-exit-code
    promptecho quiet slash statuscopies strict traceback tweakdefaults verbose`,
  }),
  ...each(null, {
    auth: `cookiefile`,
    'command-templates': `graphnode log oneline-summary pre-merge-tool-output`,
    commands: `update.check`,
    diff: `unified`,
    http_proxy: `host passwd timeout user`,
    ui: `graphnodetemplate ignore interactive interface interface.chunkselector logtemplate merge
    mergemarkertemplate origbackuppath patch pre-merge-tool-output-template ssherrorhint
    supportcontact username`,
  }),
  ...each([], { commands: `show.aliasprefix`, http_proxy: `no`, trusted: `groups users`, ui: `clonebundleprefers` }),
  ...Object.entries({
    'commands.resolve.mark-check': 'none',
    'commands.status.terse': '',
    'format.revlog-compression': ['zstd', 'zlib'],
    'merge.checkignored': 'abort',
    'merge.checkunknown': 'abort',
    'merge.on-failure': 'continue',
    'patch.eol': 'strict',
    'patch.fuzz': 2,
    'phases.checksubrepos': 'follow',
    'phases.new-commit': 'draft',
    'progress.changedelay': 1,
    'progress.delay': 3,
    'progress.format': ['topic', 'bar', 'number', 'estimate'],
    'rewrite.empty-successor': 'skip',
    'profiling.freq': 1000,
    'profiling.limit': 30,
    'profiling.showmax': 0.999,
    'profiling.type': 'stat',
    'ui.color': 'auto',
    'ui.large-file-limit': 10485760,
    'ui.mergemarkers': 'basic',
    'ui.portablefilenames': 'warn',
    'ui.relative-paths': 'legacy',
    'ui.remotecmd': 'hg',
    'ui.ssh': 'ssh',
    'ui.style': '',
    'ui.textwidth': 78,
  }),
]);

/** Undefined for a setting whose default depends on other things. */
export function defaultValueOf(name: string): DefaultValue | undefined {
  return DEFAULT_VALUES.get(name) ?? (name.startsWith('alias.') ? undefined : null);
}
