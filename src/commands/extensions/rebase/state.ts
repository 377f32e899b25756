/**
 * `.hg/rebasestate` has one item on each line:
 *
 *     the working directory's first parent at the start
 *     an empty line, or in old files the destination of all sources
 *     the second parent of a collapse
 *     three lines with 0 or 1, for --collapse, --keep and --keepbranches
 *     the active bookmark, a line that old files lack
 *     `source:result:destination` for each changeset, with -1 for a result that is still to come
 */
import { byKey } from '../../../foundation/base/collections';
import { attempt, HgError } from '../../../foundation/base/errors';
import { firstLine, splitLines, trim } from '../../../foundation/base/strings';
import { asNode, type ByteString, type NodeId, NULL_NODE, type Rev } from '../../../foundation/base/types';
import { requireOperation } from '../../../operations/unfinished';
import type { Repository } from '../../../repository/repository';

export interface Move {
  destination: Rev;
  /** The copy, or the source itself if that is on its destination already. */
  result?: Rev;
  /** Whether no copy was made. `result` is then the changeset that would have been the copy's parent. */
  isSkipped?: boolean;
}

export interface RebaseState {
  startedAt: Rev;
  outsideParent: Rev;
  collapses: boolean;
  keeps: boolean;
  keepsBranches: boolean;
  bookmark: ByteString | undefined;
  /** By source. */
  moves: Map<Rev, Move>;
}

const FILE = 'rebasestate';
const NO_RESULT = '-1';
const MESSAGE_FILE = 'last-message.txt';

export function formatRebaseState(state: RebaseState, nodeOf: (rev: Rev) => NodeId): ByteString {
  const flags = [state.collapses, state.keeps, state.keepsBranches].map(Number);
  const moves = Array.from(state.moves, ([source, { result, destination }]) =>
    [nodeOf(source), result === undefined ? NO_RESULT : nodeOf(result), nodeOf(destination)].join(':'),
  );
  const lines = [nodeOf(state.startedAt), '', nodeOf(state.outsideParent), ...flags, state.bookmark ?? '', ...moves];
  return `${lines.join('\n')}\n`;
}

/** The file does not say which sources were skipped: those whose result is a destination or an earlier result. */
function markSkipped(moves: ReadonlyMap<Rev, Move>): void {
  const taken = new Set(Array.from(moves.values(), ({ destination }) => destination));
  for (const [, move] of [...moves].sort(byKey)) {
    move.isSkipped = move.result !== undefined && taken.has(move.result);
    if (move.result !== undefined) taken.add(move.result);
  }
}

export function parseRebaseState(text: ByteString, revOfNode: (node: NodeId) => Rev): RebaseState {
  const revOf = (field: ByteString) => revOfNode(asNode(field));
  const [start, sharedDestination, outside, collapses, keeps, keepsBranches, ...rest] = splitLines(text);
  if (keepsBranches === undefined) throw new HgError('ABORT', `.hg/${FILE} is incomplete`);
  const bookmark = rest[0]?.includes(':') ? undefined : rest.shift();
  const parseMove = (line: ByteString): [Rev, Move] => {
    const [source, result = '', destination = sharedDestination] = line.split(':');
    const isPending = result.startsWith('-') || result === NULL_NODE;
    return [revOf(source!), { destination: revOf(destination!), result: isPending ? undefined : revOf(result) }];
  };
  const state: RebaseState = {
    startedAt: revOf(start!),
    outsideParent: revOf(outside!),
    collapses: collapses === '1',
    keeps: keeps === '1',
    keepsBranches: keepsBranches === '1',
    bookmark: bookmark || undefined,
    moves: new Map(rest.map(parseMove)),
  };
  if (!state.collapses) markSkipped(state.moves);
  return state;
}

export function saveRebaseState(repo: Repository, state: RebaseState): void {
  const bookmark = repo.ui.encoding.fromLocal(state.bookmark ?? '');
  const text = formatRebaseState({ ...state, bookmark }, (rev) => repo.node(rev));
  repo.hg.write(FILE, text);
}

export const hasRebaseState = ({ hg }: Repository) => hg.has(FILE);

export function clearRebaseState(repo: Repository): void {
  repo.hg.remove(FILE);
  repo.hg.remove(MESSAGE_FILE);
}

export function saveCollapseMessage({ hg }: Repository, message: ByteString): void {
  hg.write(MESSAGE_FILE, `${message}\n`);
}

/** As in `hg`, only the first line outlasts a stop. */
export function readCollapseMessage({ hg }: Repository): ByteString {
  if (!hg.has(MESSAGE_FILE)) throw new HgError('ABORT', `missing .hg/${MESSAGE_FILE} for rebase`);
  return trim(firstLine(hg.readString(MESSAGE_FILE)));
}

function revOfStored(repo: Repository, node: NodeId): Rev {
  const rev = repo.findRev(node);
  if (rev === undefined) throw new HgError('UNKNOWN_REVISION', `unknown revision '${node}'`);
  return rev;
}

export function requireRebaseState(repo: Repository): RebaseState {
  requireOperation(repo, 'rebase');
  const state = parseRebaseState(repo.hg.readString(FILE), (node) => revOfStored(repo, node));
  if (state.bookmark) state.bookmark = repo.ui.encoding.toLocal(state.bookmark);
  return state;
}

/** Undefined if the file names a changeset that is gone. */
export function readRebaseState(repo: Repository): RebaseState | undefined {
  return attempt(() => requireRebaseState(repo), 'UNKNOWN_REVISION');
}

export function summarizeRebase(repo: Repository): void {
  const { ui } = repo;
  const moves = readRebaseState(repo)?.moves;
  if (!moves) return ui.write('rebase: (use "hg rebase --abort" to clear broken state)\n');
  const doneCount = [...moves.values()].filter(({ result }) => result !== undefined).length;
  const done = ui.label(`${doneCount} rebased`, 'rebase.rebased');
  const left = ui.label(`${moves.size - doneCount} remaining`, 'rebase.remaining');
  ui.write(`rebase: ${done}, ${left} (rebase --continue)\n`);
}
