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

/** The date filters that keyword templates may use. */
const DATE_FILTERS = {
  utcdate: { isUtc: true, format: '%Y/%m/%d %H:%M:%S' },
  svnutcdate: { isUtc: true, format: '%Y-%m-%d %H:%M:%SZ' },
  svnisodate: { isUtc: false, format: '%Y-%m-%d %H:%M:%S %1%2 (%a, %d %b %Y)' },
};

type DateFilter = keyof typeof DATE_FILTERS;

/** The keywords of CVS or of Subversion, each with a template for the value that those systems give it. */
function usualMaps({ config }: Ui): [ByteString, ByteString][] {
  const revision = '{node|short}';
  const author = '{author|user}';
  const rcsName = '{file|basename},v';
  const rcsPath = '{root}/{file},v';
  const date = (filter: DateFilter) => `{date|${filter}}`;
  const identity = (file: string, filter: DateFilter) => [file, revision, date(filter), author].join(' ');
  if (extensionSetting(config, 'keywordset.svn')) {
    const lastChange = { Revision: revision, Author: author, Date: date('svnisodate') };
    const longNames = { LastChangedRevision: revision, LastChangedBy: author, LastChangedDate: lastChange.Date };
    return Object.entries({ ...lastChange, ...longNames, Id: identity(rcsName, 'svnutcdate') });
  }
  const lastChange = { Revision: revision, Author: author, Date: date('utcdate') };
  const fileNames = { RCSfile: rcsName, RCSFile: rcsName, Source: rcsPath };
  return Object.entries({
    ...lastChange,
    ...fileNames,
    Id: identity(rcsName, 'utcdate'),
    Header: identity(rcsPath, 'utcdate'),
  });
}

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

/** Rewrites the date filters as calls of the core's template functions. */
function withoutDateFilters(template: ByteString): ByteString {
  return template.replace(/\{date\|(utcdate|svnutcdate|svnisodate)\}/g, (_, name: DateFilter) => {
    const { isUtc, format } = DATE_FILTERS[name];
    return `{date(${isUtc ? 'localdate(date, "UTC")' : 'date'}, "${format}")}`;
  });
}

function valueOf(context: Context, path: RepoPath, template: ByteString): ByteString {
  const { repo } = context;
  const plain = withoutDateFilters(template);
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
  const { clean } = working.statusSince(working.p1, chosen, { clean: true });
  for (const path of clean.filter((one) => working.flags(one) !== 'l')) {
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
      if (repo && (command.changes || /^(merge|pull|unbundle)$/.test(name)) && !name.startsWith('kw'))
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
    const show = pathShower(repo, args.length > 0);
    const list = (letter: string, paths: RepoPath[]) => {
      const prefix = options.all || ui.isVerbose ? `${letter} ` : '';
      for (const path of paths) ui.write(`${prefix}${show(path)}\n`);
    };
    if (options.all || !options.ignore) {
      list('K', tracked.filter(isChosen));
      list('k', untracked.filter(isChosen));
    }
    if (options.all || options.ignore) {
      const isLeftOut = (path: RepoPath) => !isChosen(path);
      list('I', tracked.filter(isLeftOut));
      list('i', untracked.filter(isLeftOut));
    }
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
