import { PythonRegExp, RegExpSyntaxError } from '../../../foundation/base/regexp';
import type { ByteString } from '../../../foundation/base/types';
import type { Matcher } from '../../../foundation/match/matcher';
import type { Ui } from '../../../foundation/ui/ui';
import { openFormatter } from '../../../languages/template/formatter';
import type { Context } from '../../../repository/changesets/context';
import { defineCommand, flag, list, refuseTogether } from '../../framework/command';
import { patternChoice, patternOptions, print0Option, templateOption } from '../../framework/common-options';
import { HitPrinter } from './grep-output';
import { HistorySearch } from './grep-search';
import { selectByFiles } from './selection';

/** Warns, and returns undefined, if the pattern is not valid. */
function compilePattern(ui: Ui, source: ByteString, ignoresCase: boolean | undefined): PythonRegExp | undefined {
  try {
    return new PythonRegExp(source, ignoresCase ? 'mi' : 'm');
  } catch (error) {
    if (!(error instanceof RegExpSyntaxError)) throw error;
    ui.warn(`grep: invalid match pattern: ${error.message}\n`);
    return undefined;
  }
}

const changedPaths = (context: Context, matcher: Matcher) =>
  context.changedFiles.filter((path) => matcher.matches(path) && context.has(path));

export default defineCommand({
  usage: '[--diff] [OPTION]... PATTERN [FILE]...',
  summary: 'find lines that match a regular expression, now or in history',
  help: `Searches the tracked files of the working directory, or of the given changesets. With --diff it searches
    history, and shows where a matching line was added (+) or removed (-). Exits with 1 if nothing matches.`,
  repository: 'inferred',
  argumentCount: [1, Infinity],
  options: {
    ...print0Option,
    all: flag('', ''),
    diff: flag('', 'search the changes that each changeset made'),
    text: flag('a', 'treat binary files as text'),
    follow: flag('f', 'search only the line of first parents, and follow files across copies'),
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
    refuseTogether(options, 'allFiles', ['all', 'diff']);
    const showsChanges = options.all || options.diff;
    const searchesAll = options.allFiles ?? !showsChanges;
    const searchesWorkingDirectory = searchesAll && !options.rev.length && !options.follow;
    const pattern = compilePattern(ui, source!, options.ignoreCase);
    if (!pattern) return 1;
    const { revs, matcherAt } = selectByFiles(repo, {
      specs: searchesWorkingDirectory ? ['wdir()'] : options.rev,
      files: patternChoice(patterns, options),
      follow: options.follow ? 'first' : undefined,
      readsChangesets: searchesAll,
      keepsUntouched: searchesAll,
    });
    const formatter = await openFormatter(ui, repo, 'grep', options.template);
    const printer = new HitPrinter(repo, formatter, pattern, { ...options, showsRev: !searchesWorkingDirectory });
    const search = new HistorySearch(pattern, (hit) => printer.print(hit), options);
    for (const rev of revs) {
      const context = repo.context(rev);
      const matcher = matcherAt(context);
      if (searchesAll) search.inAllFiles(context, matcher);
      else if (showsChanges) search.inChanges(context, changedPaths(context, matcher));
      else search.inFirstMatchingVersions(context, changedPaths(context, matcher));
    }
    formatter.end();
    return search.isFound ? 0 : 1;
  },
});
