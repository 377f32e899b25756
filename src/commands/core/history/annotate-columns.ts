/** The columns that `annotate` shows before each line, as text and for templates. */
import { formatDate, formatShortDate, type HgDate } from '../../../foundation/base/date-format';
import { shortUserOf } from '../../../foundation/base/people';
import { type ByteString, shortNode } from '../../../foundation/base/types';
import { Collection, DateValue, dictOf, Item, type Value } from '../../../languages/template/values';
import type { Context } from '../../../repository/changesets/context';
import { secondsOf } from '../../../repository/dirstate/dirstate';
import type { AnnotatedLine } from '../../../repository/files/annotate';
import type { Repository } from '../../../repository/repository';

export interface Column {
  /** Its name in templates. */
  field: string;
  value(origin: Context, line: AnnotatedLine): Value;
  text(origin: Context, line: AnnotatedLine): ByteString;
}

/** A line that is not committed is as old as its file. */
function dateOf({ repo, date, isWorking }: Context, { version }: AnnotatedLine): HgDate {
  const stat = isWorking ? repo.root.stat(version.path) : undefined;
  return stat ? { ...date, time: secondsOf(stat) } : date;
}

/** All columns in the order shown, by the option that asks for each. */
export function columnsFor(start: Context, showsHash = false) {
  const { ui } = start.repo;
  // A line that is not committed shows the working directory's parent and a plus; the others get a space instead.
  const committedMark = start.isWorking ? ' ' : '';
  const marked = (origin: Context, show: (shown: Context) => ByteString) =>
    origin.isWorking ? `${show(origin.p1)}+` : show(origin) + committedMark;
  const revText = (origin: Context) => {
    const text = marked(origin, ({ rev }) => String(rev));
    // If the hash is shown too, only the hash has the mark.
    return showsHash && start.isWorking ? text.slice(0, -1) : text;
  };
  return {
    user: { field: 'user', value: ({ user }) => user, text: ({ user }) => (ui.isVerbose ? user : shortUserOf(user)) },
    number: { field: 'rev', value: ({ rev }) => rev, text: revText },
    changeset: {
      field: 'node',
      value: ({ node }) => node,
      text: (origin) => marked(origin, ({ node }) => (ui.isDebug ? node : shortNode(node))),
    },
    date: {
      field: 'date',
      value: (origin, line) =>
        origin.isWorking ? new DateValue(dateOf(origin, line)) : new DateValue(origin.date, '.0', '.0'),
      text: (origin, line) => (ui.isQuiet ? formatShortDate : formatDate)(dateOf(origin, line)),
    },
    file: { field: 'path', value: (_, { version }) => version.path, text: (_, { version }) => version.path },
    lineNumber: { field: 'lineno', value: (_, { line }) => line, text: (_, { line }) => String(line) },
  } satisfies Record<string, Column>;
}

/** One column's text for each line, aligned to the right. */
function cellsOf(repo: Repository, lines: AnnotatedLine[], column: Column, isFirst: boolean): ByteString[] {
  const { encoding } = repo.ui;
  const isLineNumber = column.field === 'lineno';
  // The other columns are the same for all lines of a file version, so each text is made once.
  const keyOf = (line: AnnotatedLine) => (isLineNumber ? line.line : line.version);
  const texts = new Map<unknown, ByteString>();
  for (const line of lines)
    if (!texts.has(keyOf(line))) texts.set(keyOf(line), column.text(repo.context(line.version.rev), line));
  const width = [...texts.values()].reduce((widest, cell) => Math.max(widest, encoding.width(cell)), 0);
  const separator = isLineNumber ? ':' : ' ';
  const lead = isFirst ? '' : separator;
  for (const [key, cell] of texts) texts.set(key, lead + ' '.repeat(width - encoding.width(cell)) + cell);
  return lines.map((line) => texts.get(keyOf(line))!);
}

export function formatLines(repo: Repository, lines: AnnotatedLine[], columns: Column[]): ByteString {
  const cells = columns.map((column, index) => cellsOf(repo, lines, column, index === 0));
  const rows = lines
    .map((line, index) => `${cells.map((column) => column[index]).join('')}${line.isGuess ? '*' : ':'} ${line.text}`)
    .join('');
  return !rows || rows.endsWith('\n') ? rows : `${rows}\n`;
}

/** The template keyword `lines`. */
export function linesForTemplate(repo: Repository, lines: AnnotatedLine[], columns: Column[]): Collection {
  const plainLine = ({ version, text }: AnnotatedLine) => `${version.rev}: ${text}`;
  const toItem = (line: AnnotatedLine) => {
    const context = repo.context(line.version.rev);
    const fields = Object.fromEntries([
      ...columns.map((column): [string, Value] => [column.field, column.value(context, line)]),
      ['line', line.text],
    ]);
    return new Item(dictOf(Object.entries(fields)), { context, fields }, () => plainLine(line));
  };
  return new Collection(() => lines.map(toItem), { show: () => lines.map(plainLine).join('') });
}
