import { range } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import type { ByteString, NodeId } from '../../../foundation/base/types';
import { requireOperation } from '../../../operations/unfinished';
import { Repository } from '../../../repository/repository';

/**
 * `.hg/histedit-state` has lines for `v1`, the changeset to build on, the one at which the edit began, and whether to keep
 * the originals. Then come the count of steps with two lines for each, the count of replacements with a line of joined
 * nodes for each, and the path of a backup.
 */
export const VERBS = ['pick', 'edit', 'mess', 'drop', 'base', 'fold', 'roll'] as const;

export interface Step {
  /** `_multifold` is a fold that another follows, so that only the last opens the editor. */
  verb: (typeof VERBS)[number] | '_multifold';
  node: NodeId;
}

export interface HisteditState {
  parent: NodeId;
  startedAt: NodeId;
  keeps: boolean;
  /** What is left, the first of them half done if the edit has stopped. */
  steps: Step[];
  /** Each is a changeset and what it became. */
  replacements: [old: NodeId, ...successors: NodeId[]][];
  backup: ByteString;
}

const FILE = 'histedit-state';

export function saveHisteditState(
  { hg }: Repository,
  { parent, startedAt, keeps, steps, replacements, backup }: HisteditState,
): void {
  const lines = [
    ['v1', parent, startedAt, keeps ? 'True' : 'False'],
    [steps.length, ...steps.flatMap(({ verb, node }) => [verb, node])],
    [replacements.length, ...replacements.map((nodes) => nodes.join(''))],
    [backup, ''],
  ];
  hg.write(FILE, lines.flat().join('\n'));
}

export function clearHisteditState({ hg }: Repository): void {
  hg.remove(FILE);
}

export function readHisteditState(repo: Repository): HisteditState {
  requireOperation(repo, 'histedit');
  const [version, parent = '', startedAt = '', keeps, ...rest] = repo.hg.readString(FILE).split('\n');
  const take = <Item>(read: () => Item) => range(0, Number(rest.shift())).map(read);
  const steps = version === 'v1' ? take(() => ({ verb: rest.shift(), node: rest.shift() }) as Step) : [];
  const replacements = take(() => rest.shift()?.match(/.{40}/g) as HisteditState['replacements'][number]);
  if (
    version !== 'v1' ||
    !rest.length ||
    replacements.some((nodes) => !nodes) ||
    steps.some(({ verb }) => ![...VERBS, '_multifold'].includes(verb))
  )
    throw new HgError('ABORT', `.hg/${FILE} is damaged`, "use 'hg histedit --abort' to remove it");
  return { parent, startedAt, keeps: keeps === 'True', steps, replacements, backup: rest[0]! };
}

export function summarizeHistedit(repo: Repository): void {
  const { ui } = repo;
  const left = readHisteditState(repo).steps.length;
  if (left) ui.write(`hist:   ${ui.label(`${left} remaining`, 'histedit.remaining')} (histedit --continue)\n`);
}
