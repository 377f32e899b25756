/** With several best common ancestors, each proposes a plan, and each file gets the least doubtful proposal. */
import { byKey, getOrAdd } from '../../foundation/base/collections';
import { compare } from '../../foundation/base/strings';
import type { RepoPath } from '../../foundation/base/types';
import type { Changeset } from '../../repository/changesets/context';
import type { Ui } from '../../foundation/ui/ui';
import type { MergeSide } from './merge-copies';
import type { Action, Plan } from './plan';

/** The letters by which `hg` names actions in its messages. */
const CODES: Record<Action['type'], string> = {
  merge: 'm',
  'changed-deleted': 'cd',
  'deleted-changed': 'dc',
  keep: 'k',
  'keep-absent': 'ka',
  'keep-new': 'kn',
  remove: 'r',
  forget: 'f',
  'set-flags': 'e',
  get: 'g',
  create: 'c',
  'move-local': 'dm',
  'get-moved': 'dg',
};

const REASONS: Partial<Record<Action['type'], string>> = {
  merge: 'versions differ',
  'changed-deleted': 'prompt changed/deleted',
  'deleted-changed': 'prompt deleted/changed',
  remove: 'other deleted',
  get: 'remote is newer',
  'set-flags': 'update permissions',
};

function pickBid(ui: Ui, path: RepoPath, bids: Action[]): Action {
  const of = (type: Action['type']) => bids.filter((bid) => bid.type === type);
  const agree = (some: Action[]) =>
    some.length > 0 && some.every((bid) => JSON.stringify(bid) === JSON.stringify(some[0]));
  if (agree(bids)) {
    ui.note(` ${path}: consensus for ${CODES[bids[0]!.type]}\n`);
    return bids[0]!;
  }
  const preferences: [name: string, Action | undefined | false][] = [
    ['keep', of('keep')[0]],
    ['keep absent', of('keep-absent')[0]],
    ['changed/deleted', of('keep-new').length > 0 && of('changed-deleted')[0]],
    ['keep new', of('keep-new')[0]],
    ['delete/changed', of('get').length > 0 && of('deleted-changed')[0]],
    ['get', agree(of('get')) && of('get')[0]],
  ];
  const [name, preferred] = preferences.find(([, bid]) => bid) ?? [];
  if (preferred) ui.note(` ${path}: picking '${name}' action\n`);
  else {
    const reasons = bids
      .toSorted((left, right) => compare(CODES[left.type], CODES[right.type]))
      .map(({ type }) => `  ${REASONS[type] ?? type} -> ${CODES[type]}\n`);
    ui.note(` ${path}: multiple bids for merge action:\n${reasons.join('')}`);
    ui.warn(` ${path}: ambiguous merge - picked ${CODES[bids[0]!.type]} action\n`);
  }
  return preferred || bids[0]!;
}

export function holdAuction(
  local: MergeSide,
  other: Changeset,
  bases: Changeset[],
  propose: (base: Changeset) => Plan,
): Plan {
  const { ui } = other.repo;
  ui.note(
    `note: merging ${local.context.shortName} and ${other.shortName} using bids from ancestors ${bases.map(({ shortName }) => shortName).join(' and ')}\n`,
  );
  const plans = bases.map((base) => {
    ui.note(`\ncalculating bids for ancestor ${base.shortName}\n`);
    return propose(base);
  });
  const bids = new Map<RepoPath, Action[]>();
  for (const { actions } of plans) for (const [path, action] of actions) getOrAdd(bids, path, () => []).push(action);
  ui.note(`\nauction for merging merge bids (${bases.length} ancestors)\n`);
  const actions = new Map([...bids].sort(byKey).map(([path, proposed]) => [path, pickBid(ui, path, proposed)]));
  ui.note('end of auction\n\n');
  const fewest = (key: 'diverged' | 'renamedAndDeleted') =>
    plans.map((plan) => plan[key]).sort((left, right) => left.size - right.size)[0]!;
  return {
    actions,
    notes: plans.flatMap(({ notes }) => notes),
    diverged: fewest('diverged'),
    renamedAndDeleted: fewest('renamedAndDeleted'),
  };
}
