/** The changelog style: entries as in a GNU ChangeLog, under a heading for each day and author. */
import { formatDate, formatShortDate } from '../../../foundation/base/date-format';
import { emailOf, personOf } from '../../../foundation/base/people';
import { firstLine, trim } from '../../../foundation/base/strings';
import { type ByteString, shortNode } from '../../../foundation/base/types';
import type { Scope } from '../scope';
import { fill, indentLines, MINUTE_FORMAT } from '../text';
import type { Shown } from './shown';
import { enclosedList, fromChangeset, type Style } from './style';

const TEXT_WIDTH = 68;

/** Wrapped, with a tab before each line but the first. */
function paragraph(text: ByteString, { ui }: Scope): ByteString {
  return indentLines(fill(text, TEXT_WIDTH, ui.encoding), '\t');
}

/** The lists of files end with the line break and the bullet for what follows them. */
function describeChange({ description }: Shown, scope: Scope, lists: string[]): ByteString {
  const files = lists.map((name) => paragraph(scope.textOf(name), scope)).join('');
  return `\t* ${files}${trim(paragraph(trim(description), scope))}\n`;
}

function describeAuthor({ user }: Shown): ByteString {
  return `${personOf(user)}  <${emailOf(user)}>`;
}

/** Such as ` [v1, tip] <stable>`. */
function describeNames(scope: Scope): ByteString {
  return scope.textOf('tags') + scope.textOf('branches');
}

function verboseEntry(shown: Shown, scope: Scope): ByteString {
  const identity = shortNode(shown.node) + describeNames(scope);
  const heading = `${formatDate(shown.date, MINUTE_FORMAT)}  ${describeAuthor(shown)}  (${identity})`;
  return `${heading}\n\n${describeChange(shown, scope, ['file_adds', 'file_dels', 'files'])}\n`;
}

export const CHANGELOG_STYLE: Style = {
  header: fromChangeset((shown) => `${formatShortDate(shown.date)}  ${describeAuthor(shown)}\n\n`),
  header_verbose: { render: () => '' },
  ...enclosedList('tag', 'tags', { opening: ' [', separator: ', ', closing: ']' }),
  ...enclosedList('branch', 'branches', { opening: ' <', separator: ', ', closing: '>' }),
  ...enclosedList('file', 'files', { separator: ', ', closing: ':\n\t' }),
  ...enclosedList('file_add', 'file_adds', { separator: ', ', closing: ': new file.\n* ' }),
  ...enclosedList('file_del', 'file_dels', { separator: ', ', closing: ': deleted file.\n* ' }),
  changeset: fromChangeset(
    (shown, scope) =>
      `${describeChange(shown, scope, ['files'])}\t[${shortNode(shown.node)}]${describeNames(scope)}\n\n`,
  ),
  changeset_verbose: fromChangeset(verboseEntry),
  changeset_quiet: fromChangeset(
    ({ description }, scope) => `\t* ${trim(paragraph(firstLine(trim(description)), scope))}\n\n`,
  ),
};
