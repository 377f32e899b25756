/** The changelog style: entries as in a GNU ChangeLog, under a heading for each day and author. */
import { formatDate, formatShortDate } from '../../../foundation/base/date-format';
import { emailOf, personOf } from '../../../foundation/base/people';
import { firstLine, trim } from '../../../foundation/base/strings';
import { type ByteString, shortNode } from '../../../foundation/base/types';
import type { Context } from '../../../repository/changesets/context';
import type { Scope } from '../scope';
import { fill, indentLines, MINUTE_FORMAT } from '../text';
import { enclosedList, fromChangeset, type Style } from './style';

const TEXT_WIDTH = 68;

/** Wrapped, with a tab before each line but the first. */
function paragraph(text: ByteString, { ui }: Scope): ByteString {
  return indentLines(fill(text, TEXT_WIDTH, ui.encoding), '\t');
}

/** The lists of files end with the line break and the bullet for what follows them. */
function describeChange({ description }: Context, scope: Scope, lists: string[]): ByteString {
  const files = lists.map((name) => paragraph(scope.textOf(name), scope)).join('');
  return `\t* ${files}${trim(paragraph(trim(description), scope))}\n`;
}

function describeAuthor({ user }: Context): ByteString {
  return `${personOf(user)}  <${emailOf(user)}>`;
}

/** Such as ` [v1, tip] <stable>`. */
function describeNames(scope: Scope): ByteString {
  return scope.textOf('tags') + scope.textOf('branches');
}

function verboseEntry(context: Context, scope: Scope): ByteString {
  const identity = shortNode(context.node) + describeNames(scope);
  const heading = `${formatDate(context.date, MINUTE_FORMAT)}  ${describeAuthor(context)}  (${identity})`;
  return `${heading}\n\n${describeChange(context, scope, ['file_adds', 'file_dels', 'files'])}\n`;
}

export const CHANGELOG_STYLE: Style = {
  header: fromChangeset((context) => `${formatShortDate(context.date)}  ${describeAuthor(context)}\n\n`),
  header_verbose: { render: () => '' },
  ...enclosedList('tag', 'tags', { opening: ' [', separator: ', ', closing: ']' }),
  ...enclosedList('branch', 'branches', { opening: ' <', separator: ', ', closing: '>' }),
  ...enclosedList('file', 'files', { separator: ', ', closing: ':\n\t' }),
  ...enclosedList('file_add', 'file_adds', { separator: ', ', closing: ': new file.\n* ' }),
  ...enclosedList('file_del', 'file_dels', { separator: ', ', closing: ': deleted file.\n* ' }),
  changeset: fromChangeset(
    (context, scope) =>
      `${describeChange(context, scope, ['files'])}\t[${shortNode(context.node)}]${describeNames(scope)}\n\n`,
  ),
  changeset_verbose: fromChangeset(verboseEntry),
  changeset_quiet: fromChangeset(
    ({ description }, scope) => `\t* ${trim(paragraph(firstLine(trim(description)), scope))}\n\n`,
  ),
};
