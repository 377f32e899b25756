/** The compact style: a line of facts, then the description, indented. */
import { formatDate } from '../../../foundation/base/date-format';
import { shortUserOf } from '../../../foundation/base/people';
import { firstLine, trim } from '../../../foundation/base/strings';
import { type ByteString, shortNode } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import { phaseName } from '../../../repository/names/phases';
import type { Scope } from '../scope';
import { MINUTE_FORMAT } from '../text';
import type { Shown } from './shown';
import { enclosedList, fixedText, fromChangeset, type Style } from './style';

const COLUMN_GAP = '   ';

function paintRev(ui: Ui, { rev, context }: Shown): ByteString {
  return ui.label(rev, ui.painter ? `log.changeset changeset.${phaseName(context.repo, context.rev)}` : '');
}

function paintNode(ui: Ui, { node }: Shown): ByteString {
  return ui.label(shortNode(node), 'log.node');
}

const bracketed = (name: string) =>
  enclosedList(name, `${name}s`, { opening: '[', separator: ',', closing: ']', label: `log.${name}` });

/** It starts with the changeset's place, such as `7[tip][feature]:5,6`, of which `names` has the brackets. */
function entry(scope: Scope, names: string[], user: ByteString, description: ByteString): ByteString {
  const { ui } = scope;
  const place = ['lrev', ...names, 'parents'].map((name) => scope.textOf(name)).join('');
  const columns = [place, scope.textOf('lnode'), scope.textOf('ldate'), ui.label(user, 'log.user')];
  return `${columns.join(COLUMN_GAP)}\n  ${ui.label(trim(description), 'ui.note log.description')}\n\n`;
}

export const COMPACT_STYLE: Style = {
  ...bracketed('tag'),
  ...bracketed('bookmark'),
  start_parents: fixedText(':'),
  parent: { render: (scope) => `${scope.textOf('lrev')},` },
  last_parent: { render: (scope) => scope.textOf('lrev') },
  lrev: fromChangeset((shown, { ui }) => paintRev(ui, shown)),
  lnode: fromChangeset((shown, { ui }) => paintNode(ui, shown)),
  ldate: fromChangeset(({ date }, { ui }) => ui.label(formatDate(date, MINUTE_FORMAT), 'log.date')),
  changeset: fromChangeset(({ user, description }, scope) =>
    entry(scope, ['tags', 'bookmarks'], shortUserOf(user), firstLine(trim(description))),
  ),
  changeset_verbose: fromChangeset(({ user, description }, scope) => entry(scope, ['tags'], user, description)),
  changeset_quiet: { render: (scope) => `${scope.textOf('lrev')}:${scope.textOf('lnode')}\n` },
};
