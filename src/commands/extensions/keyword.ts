/** In the files that `[keyword]` chooses, `$Name$` is stored and `$Name: value $` is checked out. */
import { type Bytes, equalBytes, toBytes, toByteString } from '../../foundation/base/bytes';
import { byKey } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { escapeRegExp } from '../../foundation/base/regexp';
import { firstLine, splitOnce, trim } from '../../foundation/base/strings';
import { type ByteString, type RepoPath, WORKING_REV } from '../../foundation/base/types';
import { readHgrc } from '../../foundation/config/hgrc';
import { localPathOf } from '../../foundation/config/paths';
import { ALL_FILES, type Matcher } from '../../foundation/match/matcher';
import type { Ui } from '../../foundation/ui/ui';
import { matchFiles } from '../../languages/revset/query';
import { literalTemplate } from '../../languages/template/choice';
import { hasChanges } from '../../operations/update/update';
import type { Changeset, Context } from '../../repository/changesets/context';
import { derived } from '../../repository/derived';
import { dirstateOf } from '../../repository/dirstate/dirstate';
import type { Repository } from '../../repository/repository';
import { changing } from '../../repository/transactions/locks';
import { decodeForWorkingFolder } from '../../repository/workdir/filters';
import { pathShower } from '../../repository/workdir/path-display';
import { WorkingFiles } from '../../repository/workdir/working-files';
import { defineCommand, flag, text } from '../framework/command';
import { patternChoice, patternOptions } from '../framework/common-options';
import type { Behaviour } from '../framework/extension';
import { rootedMatcher } from './patterns';
import { extensionSetting } from './settings';

const DATES = {
  utcdate: '%Y/%m/%d %H:%M:%S',
  svnutcdate: '%Y-%m-%d %H:%M:%SZ',
  svnisodate: '%Y-%m-%d %H:%M:%S %1%2 (%a, %d %b %Y)',
};
const COMMON = { Revision: '{node|short}', Author: '{author|user}' };
const CVS = {
  ...COMMON,
  Date: '{date|utcdate}',
  RCSfile: '{file|basename},v',
  RCSFile: '{file|basename},v',
  Source: '{root}/{file},v',
  Id: '{file|basename},v {node|short} {date|utcdate} {author|user}',
  Header: '{root}/{file},v {node|short} {date|utcdate} {author|user}',
};
const SUBVERSION = {
  ...COMMON,
  Date: '{date|svnisodate}',
  Id: '{file|basename},v {node|short} {date|svnutcdate} {author|user}',
  LastChangedRevision: '{node|short}',
  LastChangedBy: '{author|user}',
  LastChangedDate: '{date|svnisodate}',
};

const usualMaps = ({ config }: Ui) => Object.entries(extensionSetting(config, 'keywordset.svn') ? SUBVERSION : CVS);
const mapsOf = (ui: Ui) =>
  new Map(ui.config.items('keywordmaps').length ? ui.config.items('keywordmaps') : usualMaps(ui));

function patternsOf({ ui }: Repository, isIgnored: boolean): ByteString[] {
  return ui.config
    .items('keyword')
    .flatMap(([pattern, value]) => ((value === 'ignore') === isIgnored ? [pattern] : []));
}

const settingsOf = derived((repo) => {
  const maps = mapsOf(repo.ui);
  const names = [...maps.keys()].map(escapeRegExp).join('|');
  return {
    maps,
    matcher: rootedMatcher(repo, patternsOf(repo, false), ['.hg*', ...patternsOf(repo, true)]),
    bare: new RegExp(`\\$(${names})\\$`, 'g'),
    expanded: new RegExp(`\\$(${names}): [^$\\n\\r]*? \\$`, 'g'),
  };
});

const isCandidate = (repo: Repository, path: RepoPath, data: Bytes) =>
  settingsOf(repo).matcher.matches(path) && !data.includes(0);

function shrink(repo: Repository, path: RepoPath, data: Bytes): Bytes {
  return isCandidate(repo, path, data)
    ? toBytes(toByteString(data).replace(settingsOf(repo).expanded, '$$$1$$'))
    : data;
}

/** The extension's own date filters are spelt with the core's functions. */
function valueOf(context: Context, path: RepoPath, template: ByteString): ByteString {
  const { repo } = context;
  const plain = template.replace(
    /\{date\|(utcdate|svnutcdate|svnisodate)\}/g,
    (_, name: keyof typeof DATES) =>
      `{date(${name === 'svnisodate' ? 'date' : 'localdate(date, "UTC")'}, "${DATES[name]}")}`,
  );
  const { templater, main } = literalTemplate(repo.ui.withoutColor(), repo, plain);
  return firstLine(templater.show(main, { context, fields: { file: path, root: repo.root.path } }));
}

/** The values are those of the changeset that last changed the file. */
function expand(context: Changeset, path: RepoPath, data: Bytes): Bytes {
  const { repo } = context;
  if (!isCandidate(repo, path, data) || context.flags(path) === 'l') return data;
  const { maps, bare } = settingsOf(repo);
  const fill = (_: string, name: string) =>
    `$${name}: ${valueOf(repo.unfiltered.context(context.file(path).linkRev), path, maps.get(name)!)} $`;
  return toBytes(toByteString(data).replace(bare, fill));
}

/** Rewrites files that have no uncommitted change. */
function rewrite(repo: Repository, matcher: Matcher, expands: boolean): void {
  const working = repo.context(WORKING_REV);
  const files = new WorkingFiles(repo);
  const chosen = {
    ...matcher,
    kind: 'pattern' as const,
    matches: (path: RepoPath) => matcher.matches(path) && settingsOf(repo).matcher.matches(path),
  };
  for (const path of working
    .statusSince(working.p1, chosen, { clean: true })
    .clean.filter((one) => working.flags(one) !== 'l')) {
    const stored = working.p1.file(path).data();
    const wanted = expands ? expand(working.p1, path, stored) : stored;
    if (equalBytes(decodeForWorkingFolder(repo, path, wanted), repo.root.read(path)!)) continue;
    repo.ui.note(`overwriting ${path} ${expands ? 'expanding' : 'shrinking'} keywords\n`);
    files.write(path, wanted, working.flags(path));
    dirstateOf(repo).markClean(path, repo.root.stat(path)!, repo.ui.host.now());
  }
}

export default {
  attach: (repo) => ({
    toStore: (path, data) => shrink(repo, path, data),
    presentData: (context, path, data) => (context.isWorking ? data : expand(context as Changeset, path, data)),
    afterCheckout: () => rewrite(repo, ALL_FILES, true),
  }),
  wrappers: {
    async '*'({ name, repo, command }, proceed) {
      const exitCode = await proceed();
      if (repo && (command.changes || name === 'pull' || name === 'unbundle') && !name.startsWith('kw'))
        await changing(repo, () => rewrite(repo, ALL_FILES, true));
      return exitCode;
    },
  },
} satisfies Behaviour;

const rewriting = (summary: string, expands: boolean) =>
  defineCommand({
    usage: '[OPTION]... [FILE]...',
    summary,
    help: 'The files must have no uncommitted changes.',
    repository: 'inferred',
    changes: true,
    options: patternOptions,
    run({ repo, args, options }) {
      const working = repo.context(WORKING_REV);
      const matcher = matchFiles(working, patternChoice(args, options));
      if (!patternsOf(repo, false).length) throw new HgError('ABORT', 'no [keyword] patterns configured');
      if (working.parents.length > 1) throw new HgError('ABORT', 'outstanding uncommitted merge');
      if (hasChanges(working.statusSince(working.p1, matcher, {})))
        throw new HgError('ABORT', 'outstanding uncommitted changes');
      rewrite(repo, matcher, expands);
    },
  });

export const kwexpand = rewriting('expand the keywords in the working directory', true);
export const kwshrink = rewriting('take the values out of the keywords in the working directory', false);

export const kwfiles = defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'list the files whose keywords are expanded',
  help: 'With -A or -v each has a letter: K expanded, I left out, and in lower case if it is not tracked.',
  repository: 'inferred',
  options: {
    all: flag('A', 'list every file'),
    ignore: flag('i', 'list those that are left out'),
    unknown: flag('u', 'list files that are not tracked'),
    ...patternOptions,
  },
  run({ ui, repo, args, options }) {
    const working = repo.context(WORKING_REV);
    const { modified, added, clean, unknown } = working.statusSince(
      working.p1,
      matchFiles(working, patternChoice(args, options)),
      { clean: true, unknown: true },
    );
    const tracked = options.unknown && !options.all ? [] : [...modified, ...added, ...clean].sort();
    const untracked = options.unknown || options.all ? unknown : [];
    const isChosen = (path: RepoPath) => settingsOf(repo).matcher.matches(path) && working.flags(path) !== 'l';
    const groups = { K: tracked, k: untracked, I: tracked, i: untracked };
    for (const [letter, paths] of Object.entries(groups).filter(
      ([one]) => options.all || /i/i.test(one) === !!options.ignore,
    ))
      for (const path of paths.filter((one) => isChosen(one) === /k/i.test(letter)))
        ui.write(`${options.all || ui.isVerbose ? `${letter} ` : ''}${pathShower(repo, args.length > 0)(path)}\n`);
  },
});

export const kwdemo = defineCommand({
  usage: '[-d] [-f RCFILE] [TEMPLATEMAP]...',
  summary: 'show the keywords, and what they would expand to',
  help: "The values are those of the working directory's parent. Arguments such as Name={desc} add keywords.",
  options: { default: flag('d', 'show the built-in ones'), rcfile: text('f', 'FILE', 'read more from this file') },
  run({ ui, repo, args, options }) {
    const { config, host } = ui;
    if (options.rcfile) readHgrc(config, host.vfs, host.env, localPathOf(options.rcfile, host));
    for (const [name, template = ''] of args.map((arg) => splitOnce(arg, '=')))
      config.set('keywordmaps', trim(name), trim(template));
    const maps = [...(options.default ? usualMaps(ui) : mapsOf(ui))].sort(byKey);
    ui.write(`[keywordmaps]\n${maps.map(([name, template]) => `${name} = ${template}\n`).join('')}`);
    for (const [name, template] of maps)
      ui.write(`$${name}: ${valueOf(repo.context(WORKING_REV).p1, 'demo.txt', template)} $\n`);
  },
});
