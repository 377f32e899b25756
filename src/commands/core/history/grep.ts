import { NO_BYTES } from '../../../foundation/base/bytes';
import { RecentCache } from '../../../foundation/base/collections';
import { formatDate, formatShortDate } from '../../../foundation/base/date-format';
import { attempt } from '../../../foundation/base/errors';
import { shortUserOf } from '../../../foundation/base/people';
import { PythonRegExp, RegExpSyntaxError } from '../../../foundation/base/regexp';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import { isBinary } from '../../../foundation/kernel/texts';
import { type MatchingLine, TextSearch } from '../../../repository/files/content-search';
import type { Context } from '../../../repository/changesets/context';
import { borrowData, versionKey } from '../../../repository/files/file-version';
import { openFormatter } from '../../../languages/template/formatter';
import { DateValue, recordsOf } from '../../../languages/template/values';
import { atMostOne, defineCommand, flag, list } from '../../framework/command';
import { patternChoice, patternOptions, print0Option, templateOption } from '../../framework/common-options';
import { pathShower } from '../../../repository/workdir/path-display';
import { selectByFiles } from './selection';

const REMEMBERED_BYTES = 16 << 20;

interface Searched {
  search: TextSearch;
  isBinary: boolean;
}

/** Searches each version of a file once, although it is met in many changesets. */
function searcher(pattern: PythonRegExp): (context: Context, path: RepoPath) => Searched {
  const known = new RecentCache<string, Searched>(REMEMBERED_BYTES, ({ search }) => search.size + 1024);
  return (context, path) => {
    if (!context.has(path)) return { search: new TextSearch(NO_BYTES, pattern), isBinary: false };
    const file = context.file(path);
    const search = () => {
      const data = attempt(() => borrowData(file), 'ENOENT', 'CENSORED');
      if (!data && !context.isWorking) context.repo.ui.warn(`cannot search in censored file: ${path}:${context.rev}\n`);
      return { search: new TextSearch(data ?? NO_BYTES, pattern), isBinary: !!data && isBinary(data) };
    };
    return context.isWorking ? search() : known.getOrAdd(versionKey(file), search);
  };
}

function splitAtMatches(
  { text, start, end }: MatchingLine,
  pattern: PythonRegExp,
): { text: ByteString; matched: boolean }[] {
  const parts = [];
  let done = 0;
  for (
    let match: { start: number; end: number } | undefined = { start, end };
    match;
    match = done < text.length ? pattern.search(text, Math.max(done, match.start + 1)) : undefined
  ) {
    if (match.start > done) parts.push({ text: text.slice(done, match.start), matched: false });
    parts.push({ text: text.slice(match.start, match.end), matched: true });
    done = match.end;
  }
  return done < text.length ? [...parts, { text: text.slice(done), matched: false }] : parts;
}

export default defineCommand({
  usage: '[--diff] [OPTION]... PATTERN [FILE]...',
  summary: 'search files, or their history, for a regular expression',
  help: `Searches the tracked files of the working directory, or of the given changesets. With --diff it searches
    history, and shows where a matching line was added (+) or removed (-). Exits with 1 if nothing matches.`,
  repository: 'inferred',
  argumentCount: [1, Infinity],
  options: {
    ...print0Option,
    all: flag('', ''),
    diff: flag('', 'search the changes that each changeset made'),
    text: flag('a', 'treat binary files as text'),
    follow: flag('f', 'search only ancestors, and follow files across copies'),
    ignoreCase: flag('i', 'ignore case'),
    filesWithMatches: flag('l', 'show only where there are matches'),
    lineNumber: flag('n', 'show line numbers'),
    rev: list('r', 'REV', 'search these changesets'),
    allFiles: flag('', 'search every file of a changeset (the default without --diff)'),
    user: flag('u', 'show the author; in full with -v'),
    date: flag('d', 'show the date; only the day with -q'),
    ...templateOption,
    ...patternOptions,
  },
  async run({ ui, repo, args: [source, ...patterns], options }) {
    for (const other of ['all', 'diff'] as const) atMostOne(options, 'allFiles', other);
    const showsChanges = options.all || options.diff;
    const searchesAll = options.allFiles ?? !showsChanges;
    const isPlainGrep = searchesAll && !options.rev.length && !options.follow;
    let pattern: PythonRegExp;
    try {
      pattern = new PythonRegExp(source!, options.ignoreCase ? 'mi' : 'm');
    } catch (error) {
      if (!(error instanceof RegExpSyntaxError)) throw error;
      ui.warn(`grep: invalid match pattern: ${error.message}\n`);
      return 1;
    }
    const { revs, matcherAt } = selectByFiles(repo, {
      specs: isPlainGrep ? ['wdir()'] : options.rev,
      files: patternChoice(patterns, options),
      follow: options.follow ? 'all' : undefined,
      readsChangesets: searchesAll,
      keepsUntouched: searchesAll,
    });
    const [search, show] = [searcher(pattern), pathShower(repo, false)];
    const formatter = await openFormatter(ui, repo, 'grep', options.template);
    const separator = ui.label(options.print0 ? '\0' : ':', 'grep.sep');

    const report = (context: Context, path: RepoPath, change: string, line: MatchingLine, inBinary: boolean) => {
      const { rev, node } = context;
      const user = options.user ? (ui.isVerbose ? context.user : shortUserOf(context.user)) : undefined;
      const columns = [
        ui.label(show(path), 'grep.filename'),
        !isPlainGrep && ui.label(String(rev), 'grep.rev'),
        options.lineNumber && ui.label(String(line.number), 'grep.linenumber'),
        change && ui.label(change, `${change === '+' ? 'grep.inserted' : 'grep.deleted'} grep.change`),
        user !== undefined && ui.label(user, 'grep.user'),
        options.date && ui.label(ui.isQuiet ? formatShortDate(context.date) : formatDate(context.date), 'grep.date'),
      ].filter((column) => column !== false && column !== undefined && column !== '');
      const hidesText = inBinary && !options.text;
      const parts = options.filesWithMatches || hidesText ? undefined : splitAtMatches(line, pattern);
      const fields = {
        path,
        rev,
        node,
        lineno: line.number,
        change: change || undefined,
        user: () => context.user,
        date: () => new DateValue(context.date),
        texts: parts && recordsOf(parts, ({ text }) => text as ByteString),
      };
      formatter.item({ context, fields }, () => {
        const text =
          parts?.map((part) => ui.label(part.text, part.matched ? 'grep.match' : '')).join('') ??
          ' Binary file matches';
        return (
          (options.filesWithMatches ? columns : [...columns, text]).join(separator) + (options.print0 ? '\0' : '\n')
        );
      });
    };

    let isFound = false;
    const finished = new Set<RepoPath>();
    for (const rev of revs) {
      const context = repo.context(rev);
      const matcher = matcherAt(context);
      for (const path of searchesAll
        ? context.paths(matcher)
        : context.changedFiles.filter((one) => matcher.matches(one) && context.has(one))) {
        const source = (options.follow && context.file(path).copiedFrom()) || path;
        if (finished.has(path) && finished.add(source)) continue;
        // The older text comes first, as the newer one is a delta from it.
        const before = showsChanges ? search(context.p1, path) : undefined;
        const here = search(context, path);
        const found = before
          ? here.search.changesSince(before.search)
          : here.search.lines.map((line) => ['', line] as const);
        for (const [change, line] of found.slice(0, options.filesWithMatches ? 1 : undefined))
          report(context, path, change, line, here.isBinary);
        isFound ||= found.length > 0;
        if (found.length && !showsChanges && !searchesAll) finished.add(path).add(source);
      }
    }
    formatter.end();
    return isFound ? 0 : 1;
  },
});
