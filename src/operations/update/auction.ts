/** With several best common ancestors, each gives a plan, and so a bid for each file's action. One bid wins. */
import { byKey, getOrAdd } from '../../foundation/base/collections';
import { compare } from '../../foundation/base/strings';
import type { RepoPath } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';
import type { Changeset } from '../../repository/changesets/context';
import type { MergeSide } from './merge-copies';
import type { Action, MergeAction, Plan } from './plan';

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
  'path-conflict': 'p',
};

function reasonForMerge(path: RepoPath, { localPath, otherPath, basePath, movesLocal }: MergeAction): string {
  if (localPath === otherPath) {
    if (basePath === undefined) return 'both created';
    return basePath === path ? 'versions differ' : `both renamed from ${basePath}`;
  }
  if (basePath === undefined) return `${movesLocal ? 'remote' : 'local'} directory rename, both created`;
  if (localPath === path) return `local copied/moved from ${basePath}`;
  return `remote ${movesLocal ? 'moved' : 'copied'} from ${basePath}`;
}

const REASONS: Partial<Record<Action['type'], string>> = {
  'changed-deleted': 'prompt changed/deleted',
  'deleted-changed': 'prompt deleted/changed',
  remove: 'other deleted',
  'set-flags': 'update permissions',
};

function reasonFor(path: RepoPath, action: Action): string {
  if (action.type === 'merge') return reasonForMerge(path, action);
  if (action.type === 'get') return 'backsUp' in action ? 'remote created' : 'remote is newer';
  if (action.type === 'move-local') return `remote directory rename - move from ${action.from}`;
  if (action.type === 'get-moved') return `local directory rename - get from ${action.from}`;
  return REASONS[action.type] ?? action.type;
}

interface Preference {
  /** As `--verbose` names it. */
  name: string;
  type: Action['type'];
  appliesTo?: (bids: Action[]) => boolean;
}

const hasBid = (type: Action['type']) => (bids: Action[]) => bids.some((bid) => bid.type === type);
const allAgree = (bids: Action[]) => bids.every((bid) => JSON.stringify(bid) === JSON.stringify(bids[0]));

/** Where the bids differ, the first of these that has a bid and applies wins. */
const PREFERENCES: Preference[] = [
  { name: 'keep', type: 'keep' },
  { name: 'keep absent', type: 'keep-absent' },
  { name: 'changed/deleted', type: 'changed-deleted', appliesTo: hasBid('keep-new') },
  { name: 'keep new', type: 'keep-new' },
  { name: 'delete/changed', type: 'deleted-changed', appliesTo: hasBid('get') },
  { name: 'get', type: 'get', appliesTo: (bids) => allAgree(bids.filter(({ type }) => type === 'get')) },
];

export function pickBid(ui: Pick<Ui, 'note' | 'warn'>, path: RepoPath, bids: Action[]): Action {
  const first = bids[0]!;
  if (allAgree(bids)) {
    ui.note(` ${path}: consensus for ${CODES[first.type]}\n`);
    return first;
  }
  for (const { name, type, appliesTo } of PREFERENCES) {
    const preferred = bids.find((bid) => bid.type === type);
    if (!preferred || (appliesTo && !appliesTo(bids))) continue;
    ui.note(` ${path}: picking '${name}' action\n`);
    return preferred;
  }
  const reasons = bids
    .toSorted((left, right) => compare(CODES[left.type], CODES[right.type]))
    .map((bid) => `  ${reasonFor(path, bid)} -> ${CODES[bid.type]}\n`);
  ui.note(` ${path}: multiple bids for merge action:\n${reasons.join('')}`);
  ui.warn(` ${path}: ambiguous merge - picked ${CODES[first.type]} action\n`);
  return first;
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
  const bySize = (key: 'diverged' | 'renamedAndDeleted') =>
    plans.map((plan) => plan[key]).sort((left, right) => left.size - right.size);
  return {
    actions,
    notes: plans.flatMap(({ notes }) => notes),
    diverged: bySize('diverged')[0]!,
    renamedAndDeleted: bySize('renamedAndDeleted').at(-1)!,
  };
}
