/** The compact style: a line of facts, then the description, indented. */
import { formatDate } from '../../../foundation/base/date-format';
import { shortUserOf } from '../../../foundation/base/people';
import { firstLine, trim } from '../../../foundation/base/strings';
import { type ByteString, shortNode } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import type { Context } from '../../../repository/changesets/context';
import { notableParents } from '../../../repository/changesets/presentation';
import { phaseName } from '../../../repository/names/phases';
import { tagsAt } from '../../../repository/names/tags';
import { bookmarksShownAt } from '../keywords/names';
import { MINUTE_FORMAT } from '../text';
import { fromChangeset, type Style } from './style';

const COLUMN_GAP = '   ';

function paintRev(ui: Ui, { repo, rev }: Context): ByteString {
  return ui.label(String(rev), ui.painter ? `log.changeset changeset.${phaseName(repo, rev)}` : '');
}

function paintNode(ui: Ui, { node }: Context): ByteString {
  return ui.label(shortNode(node), 'log.node');
}

/** `hg` colours each name with its comma, and leaves the last one plain. */
function bracketNames(ui: Ui, names: readonly ByteString[], label: string): ByteString {
  if (!names.length) return '';
  const leading = names.slice(0, -1).map((name) => ui.label(`${name},`, label));
  return `[${leading.join('')}${names.at(-1)}]`;
}

/** Such as `7[tip][feature]:5,6`. */
function describePlace(ui: Ui, context: Context, bookmarks: readonly ByteString[]): ByteString {
  const tags = tagsAt(context.repo, context.rev);
  const names = bracketNames(ui, tags, 'log.tag') + bracketNames(ui, bookmarks, 'log.bookmark');
  const parents = notableParents(context).map((parent) => paintRev(ui, parent));
  return paintRev(ui, context) + names + (parents.length ? `:${parents.join(',')}` : '');
}

interface Content {
  bookmarks: readonly ByteString[];
  user: ByteString;
  description: ByteString;
}

function entry(ui: Ui, context: Context, { bookmarks, user, description }: Content): ByteString {
  const columns = [
    describePlace(ui, context, bookmarks),
    paintNode(ui, context),
    ui.label(formatDate(context.date, MINUTE_FORMAT), 'log.date'),
    ui.label(user, 'log.user'),
  ];
  return `${columns.join(COLUMN_GAP)}\n  ${ui.label(trim(description), 'ui.note log.description')}\n\n`;
}

export const COMPACT_STYLE: Style = {
  changeset: fromChangeset((context, { ui }) =>
    entry(ui, context, {
      bookmarks: bookmarksShownAt(context),
      user: shortUserOf(context.user),
      description: firstLine(trim(context.description)),
    }),
  ),
  changeset_verbose: fromChangeset((context, { ui }) =>
    entry(ui, context, { bookmarks: [], user: context.user, description: context.description }),
  ),
  changeset_quiet: fromChangeset((context, { ui }) => `${paintRev(ui, context)}:${paintNode(ui, context)}\n`),
};
