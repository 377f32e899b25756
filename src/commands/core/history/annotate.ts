import { formatDate, formatShortDate } from '../../../foundation/base/date-format';
import { HgError } from '../../../foundation/base/errors';
import { shortUserOf } from '../../../foundation/base/people';
import { type ByteString, shortNode } from '../../../foundation/base/types';
import { whitespaceFromConfig } from '../../../foundation/diff/configured';
import { isBinary } from '../../../foundation/kernel/texts';
import { annotate, type AnnotatedLine } from '../../../repository/files/annotate';
import type { Context } from '../../../repository/changesets/context';
import { allParents, parentsOfSameName } from '../../../repository/files/file-version';
import { matchFiles, queryRevs, querySingle } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import { Collection, DateValue, dictOf, Item, type Value } from '../../../languages/template/values';
import { defineCommand, flag, list, text } from '../../framework/command';
import { patternChoice, patternOptions, templateOption, whitespaceOptions } from '../../framework/common-options';
import { pathShower } from '../../../repository/workdir/path-display';

interface Column {
  field: string;
  value(origin: Context, line: AnnotatedLine): Value;
  text(origin: Context, line: AnnotatedLine): ByteString;
}

/** By the option that asks for each, in the order shown. */
function columnsFor(start: Context, showsHash = false) {
  const { ui } = start.repo;
  // A line that is not committed shows the working directory's parent and a plus.
  const mark = (origin: Context, show: (shown: Context) => ByteString) =>
    origin.isWorking ? `${show(origin.p1)}+` : show(origin) + (start.isWorking ? ' ' : '');
  return {
    user: { field: 'user', value: ({ user }) => user, text: ({ user }) => (ui.isVerbose ? user : shortUserOf(user)) },
    number: {
      field: 'rev',
      value: ({ rev }) => rev,
      text: (origin) => mark(origin, ({ rev }) => String(rev)).slice(0, showsHash && start.isWorking ? -1 : undefined),
    },
    changeset: {
      field: 'node',
      value: ({ node }) => node,
      text: (origin) => mark(origin, ({ node }) => (ui.isDebug ? node : shortNode(node))),
    },
    date: {
      field: 'date',
      value: ({ date }) => new DateValue(date, '.0', '.0'),
      text: ({ date }) => (ui.isQuiet ? formatShortDate(date) : formatDate(date)),
    },
    file: { field: 'path', value: (_, { version }) => version.path, text: (_, { version }) => version.path },
    lineNumber: { field: 'lineno', value: (_, { line }) => line, text: (_, { line }) => String(line) },
  } satisfies Record<string, Column>;
}

function formatLines(start: Context, lines: AnnotatedLine[], columns: Column[]): ByteString {
  const { repo } = start;
  const { encoding } = repo.ui;
  const cells = columns.map((column, index) => {
    // Most columns are the same for all lines of a version.
    const keyOf = (line: AnnotatedLine) => (column.field === 'lineno' ? line.line : line.version);
    const texts = new Map<unknown, ByteString>();
    for (const line of lines)
      if (!texts.has(keyOf(line))) texts.set(keyOf(line), column.text(repo.context(line.version.rev), line));
    const width = [...texts.values()].reduce((widest, cell) => Math.max(widest, encoding.width(cell)), 0);
    const separator = index ? (column.field === 'lineno' ? ':' : ' ') : '';
    for (const [key, cell] of texts) texts.set(key, separator + ' '.repeat(width - encoding.width(cell)) + cell);
    return lines.map((line) => texts.get(keyOf(line))!);
  });
  const rows = lines
    .map((line, index) => `${cells.map((column) => column[index]).join('')}${line.isGuess ? '*' : ':'} ${line.text}`)
    .join('');
  return !rows || rows.endsWith('\n') ? rows : `${rows}\n`;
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
    ...whitespaceOptions,
    ...patternOptions,
    ...templateOption,
  },
  async run({ ui, repo, args, options }) {
    if (!args.length) throw new HgError('INPUT', 'at least one filename or pattern is required');
    options.file ||= options.follow;
    options.number ||= !options.user && !options.changeset && !options.date && !options.file;
    if (options.lineNumber && !options.changeset && !options.number)
      throw new HgError('INPUT', 'at least one of -n/-c is required for -l');
    const start = querySingle(repo, options.rev);
    const formatter = await openFormatter(ui, repo, 'annotate', options.template);
    const columns = Object.entries(columnsFor(start, options.changeset))
      .filter(([name, { field }]) => options[name as 'user'] || formatter.wants(field))
      .map(([, column]): Column => column);
    const skipped = queryRevs(repo, options.skip);
    const whitespace = whitespaceFromConfig(ui.config, 'annotate');
    for (const name of Object.keys(whitespaceOptions) as (keyof typeof whitespaceOptions)[])
      whitespace[name] = options[name] ?? whitespace[name];

    const paths = start.paths(matchFiles(start, patternChoice(args, options)), (path, reason) => {
      throw new HgError('INPUT', `${path}: ${reason}`);
    });
    for (const path of paths) {
      const file = start.file(path);
      if (!options.text && isBinary(file.data())) {
        formatter.item({ fields: { path } }, () => `${pathShower(repo, true)(path)}: binary file\n`);
        continue;
      }
      const parentsOf = options.noFollow ? parentsOfSameName : allParents;
      const lines = annotate(file, parentsOf, whitespace, (rev) => skipped.has(rev));
      const toItem = (line: AnnotatedLine) => {
        const context = repo.context(line.version.rev);
        const fields = Object.fromEntries([
          ...columns.map((column): [string, Value] => [column.field, column.value(context, line)]),
          ['line', line.text],
        ]);
        return new Item(dictOf(Object.entries(fields)), { context, fields }, () => formatLines(start, [line], columns));
      };
      formatter.item(
        {
          fields: {
            path,
            lines: new Collection(() => lines.map(toItem), { show: () => formatLines(start, lines, columns) }),
          },
        },
        () => formatLines(start, lines, columns),
      );
    }
    formatter.end();
  },
});
