/** The changelog style: entries as in a GNU ChangeLog, under a heading for each day and author. */
import { formatDate, formatShortDate } from '../../../foundation/base/date-format';
import { emailOf, personOf } from '../../../foundation/base/people';
import { firstLine, trim } from '../../../foundation/base/strings';
import { type ByteString, type RepoPath, shortNode } from '../../../foundation/base/types';
import type { Context } from '../../../repository/changesets/context';
import { tagsAt } from '../../../repository/names/tags';
import { changesOf } from '../keywords/files';
import { branchUnlessDefault } from '../keywords/names';
import type { Scope } from '../scope';
import { fill, indentLines, MINUTE_FORMAT } from '../text';
import { fromChangeset, type Style } from './style';

const TEXT_WIDTH = 68;

/** Wrapped, with a tab before each line but the first. */
function paragraph(text: ByteString, { ui }: Scope): ByteString {
  return trim(indentLines(fill(text, TEXT_WIDTH, ui.encoding), '\t'));
}

function bullet(text: ByteString): ByteString {
  return `\t* ${text}\n`;
}

function describeAuthor({ user }: Context): ByteString {
  return `${personOf(user)}  <${emailOf(user)}>`;
}

/** Such as ` [v1, tip] <stable>`. */
function describeNames(context: Context): ByteString {
  const tags = tagsAt(context.repo, context.rev).join(', ');
  const [branch] = branchUnlessDefault(context);
  return (tags && ` [${tags}]`) + (branch === undefined ? '' : ` <${branch}>`);
}

function describeChange(context: Context, scope: Scope): ByteString {
  const description = paragraph(trim(context.description), scope);
  const files = context.changedFiles.join(', ');
  return bullet(files ? `${paragraph(`${files}:`, scope)}\n\t${description}` : description);
}

function verboseHeading(context: Context): ByteString {
  const identity = shortNode(context.node) + describeNames(context);
  return `${formatDate(context.date, MINUTE_FORMAT)}  ${describeAuthor(context)}  (${identity})\n\n`;
}

function verboseEntry(context: Context, scope: Scope): ByteString {
  const { added, removed } = changesOf(context);
  const note = (paths: RepoPath[], remark: string) =>
    paths.length ? bullet(paragraph(`${paths.join(', ')}: ${remark}`, scope)) : '';
  return `${note(added, 'new file.')}${note(removed, 'deleted file.')}${describeChange(context, scope)}\n`;
}

export const CHANGELOG_STYLE: Style = {
  header: fromChangeset((context) => `${formatShortDate(context.date)}  ${describeAuthor(context)}\n\n`),
  header_verbose: { render: () => '' },
  changeset: fromChangeset(
    (context, scope) => `${describeChange(context, scope)}\t[${shortNode(context.node)}]${describeNames(context)}\n\n`,
  ),
  changeset_verbose: fromChangeset((context, scope) => verboseHeading(context) + verboseEntry(context, scope)),
  changeset_quiet: fromChangeset(
    ({ description }, scope) => `${bullet(paragraph(firstLine(trim(description)), scope))}\n`,
  ),
};
