import { HgError } from '../../../foundation/base/errors';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import { whitespaceFromConfig } from '../../../foundation/diff/configured';
import { isBinary } from '../../../foundation/kernel/texts';
import type { Ui } from '../../../foundation/ui/ui';
import { matchFiles, queryRevs, querySingle } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import type { Context } from '../../../repository/changesets/context';
import { annotate } from '../../../repository/files/annotate';
import { allParents, parentsOfSameName } from '../../../repository/files/file-version';
import { toLineRange } from '../../../repository/files/line-range';
import { pathShower } from '../../../repository/workdir/path-display';
import { defineCommand, flag, list, newer, text, type Values } from '../../framework/command';
import { patternChoice, patternOptions, templateOption, whitespaceOptions } from '../../framework/common-options';
import { type Column, columnsFor, formatLines, linesForTemplate } from './annotate-columns';
import { parseRangeOption } from './line-ranges';

/** The `[annotate]` settings, unless an option says otherwise. */
function chosenWhitespace(ui: Ui, options: Values<typeof whitespaceOptions>) {
  const whitespace = whitespaceFromConfig(ui.config, 'annotate');
  for (const name of Object.keys(whitespaceOptions) as (keyof typeof whitespaceOptions)[])
    whitespace[name] = options[name] ?? whitespace[name];
  return whitespace;
}

/** The files to annotate, and for each the test of which lines to show, counted from 0. */
function chooseLines(
  start: Context,
  args: ByteString[],
  options: Values<typeof patternOptions> & { lineRange: ByteString[] },
) {
  const matcherFor = (patterns: ByteString[]) => matchFiles(start, patternChoice(patterns, options));
  const given = options.lineRange.map(parseRangeOption);
  const ranges = given.map(({ pattern, first, last }) => ({
    files: matcherFor([pattern]),
    lines: toLineRange(first, last),
  }));
  // A changeset's files are shown before a name that it lacks ends the command.
  const missing: HgError[] = [];
  const paths = start.paths(matcherFor([...args, ...given.map(({ pattern }) => pattern)]), (path, reason) => {
    const error = new HgError('INPUT', `${path}: ${reason}`);
    if (start.isWorking) throw error;
    missing.push(error);
  });
  const shows = (path: RepoPath, line: number) =>
    !ranges.length || ranges.some(({ files, lines: [from, end] }) => from <= line && line < end && files.matches(path));
  return { paths, missing, shows };
}

function checkFileChoice(args: ByteString[], hasRanges: boolean, noFollow: boolean | undefined): void {
  if (!args.length && !hasRanges) throw new HgError('INPUT', 'at least one filename or pattern is required');
  if (args.length && hasRanges) throw new HgError('INPUT', 'cannot combine filename or pattern and --line-range');
  if (noFollow && hasRanges) throw new HgError('INPUT', '--line-range is incompatible with --no-follow');
}

export default defineCommand({
  usage: '[-r REV] [-f] [-a] [-u] [-d] [-n] [-c] [-l] FILE...',
  summary: 'show which changeset brought each line of a file',
  help: 'Follows copies and renames. Shows revision numbers, unless other columns are asked for.',
  repository: 'inferred',
  options: {
    rev: text('r', 'REV', 'annotate the files as they were in this changeset'),
    follow: flag('', ''),
    noFollow: flag('', 'stop at copies and renames'),
    text: flag('a', 'treat binary files as text'),
    user: flag('u', 'show the author; in full with -v'),
    file: flag('f', "show the file's name at the time"),
    date: flag('d', 'show the date; only the day with -q'),
    number: flag('n', 'show the revision number'),
    changeset: flag('c', 'show the hash'),
    lineNumber: flag('l', 'show the line number at the time'),
    skip: list('', 'REV', 'credit what these changesets changed to their parents, marked with *'),
    lineRange: newer(list('L', 'FILE,RANGE', 'only these lines of this file, as FILE,FIRST:LAST')),
    ...whitespaceOptions,
    ...patternOptions,
    ...templateOption,
  },
  async run({ ui, repo, args, options }) {
    checkFileChoice(args, options.lineRange.length > 0, options.noFollow);
    options.file ||= options.follow;
    options.number ||= !options.user && !options.changeset && !options.date && !options.file;
    if (options.lineNumber && !options.changeset && !options.number)
      throw new HgError('INPUT', 'at least one of -n/-c is required for -l');
    const start = querySingle(repo, options.rev);
    const formatter = await openFormatter(ui, undefined, 'annotate', options.template);
    const columns = Object.entries(columnsFor(start, options.changeset))
      .filter(([name, { field }]) => options[name as 'user'] || formatter.wants(field))
      .map(([, column]): Column => column);
    const skipped = queryRevs(repo, options.skip);
    const whitespace = chosenWhitespace(ui, options);

    const { paths, missing, shows } = chooseLines(start, args, options);
    for (const path of paths) {
      const file = start.file(path);
      if (!options.text && isBinary(file.data())) {
        formatter.item({ fields: { path } }, () => `${pathShower(repo, true)(path)}: binary file\n`);
        continue;
      }
      const parentsOf = options.noFollow ? parentsOfSameName : allParents;
      const allLines = annotate(file, parentsOf, whitespace, (rev) => skipped.has(rev));
      const lines = allLines.filter((_, line) => shows(path, line));
      const fields = { path, lines: linesForTemplate(repo, lines, columns) };
      formatter.item({ fields }, () => formatLines(repo, lines, columns));
    }
    if (missing[0]) throw missing[0];
    formatter.end();
  },
});
