/**
 * `.hg/histedit-state` has one item on each line:
 *
 *     v1
 *     the changeset to build on
 *     the working directory's parent at the start
 *     True or False, for --keep
 *     the number of steps, then a line with the verb and one with the changeset for each
 *     the number of replacements, then for each the old node and its successors without separators
 *     the path of the backup
 */
import { range } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { asNode, type ByteString, type NodeId } from '../../../foundation/base/types';
import { requireOperation } from '../../../operations/unfinished';
import type { Repository } from '../../../repository/repository';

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
  /** The steps that are left. If the edit has stopped, the first is half done. */
  steps: Step[];
  /** Each is a changeset and what it became. */
  replacements: [old: NodeId, ...successors: NodeId[]][];
  backup: ByteString;
}

const FILE = 'histedit-state';
const VERSION = 'v1';
const NODES = /.{40}/g;

/** The plan as the user last edited it. */
export const SAVED_PLAN = 'histedit-last-edit.txt';

export const isFold = ({ verb }: Step) => verb === 'fold' || verb === 'roll' || verb === '_multifold';

export function formatHisteditState({
  parent,
  startedAt,
  keeps,
  steps,
  replacements,
  backup,
}: HisteditState): ByteString {
  const sections = [
    [VERSION, parent, startedAt, keeps ? 'True' : 'False'],
    [steps.length, ...steps.flatMap(({ verb, node }) => [verb, node])],
    [replacements.length, ...replacements.map((nodes) => nodes.join(''))],
    [backup],
  ];
  return `${sections.flat().join('\n')}\n`;
}

export function parseHisteditState(text: ByteString): HisteditState {
  const damaged = () => new HgError('ABORT', `.hg/${FILE} is damaged`, "use 'hg histedit --abort' to remove it");
  const lines = text.split('\n');
  const readLine = () => {
    if (!lines.length) throw damaged();
    return lines.shift()!;
  };
  const readList = <Item>(readItem: () => Item) => range(0, Number(readLine())).map(readItem);
  const readStep = (): Step => {
    const word = readLine();
    const verb = ([...VERBS, '_multifold'] as const).find((known) => known === word);
    if (!verb) throw damaged();
    return { verb, node: asNode(readLine()) };
  };
  const readReplacement = (): [NodeId, ...NodeId[]] => {
    const [old, ...successors] = readLine().match(NODES) ?? [];
    if (old === undefined) throw damaged();
    return [asNode(old), ...successors.map(asNode)];
  };
  if (readLine() !== VERSION) throw damaged();
  return {
    parent: asNode(readLine()),
    startedAt: asNode(readLine()),
    keeps: readLine() === 'True',
    steps: readList(readStep),
    replacements: readList(readReplacement),
    backup: readLine(),
  };
}

export function saveHisteditState({ hg }: Repository, state: HisteditState): void {
  hg.write(FILE, formatHisteditState(state));
}

export function clearHisteditState({ hg }: Repository): void {
  hg.remove(FILE);
}

export function readHisteditState(repo: Repository): HisteditState {
  requireOperation(repo, 'histedit');
  return parseHisteditState(repo.hg.readString(FILE));
}

export function summarizeHistedit(repo: Repository): void {
  const { ui } = repo;
  const left = readHisteditState(repo).steps.length;
  if (left) ui.write(`hist:   ${ui.label(`${left} remaining`, 'histedit.remaining')} (histedit --continue)\n`);
}
