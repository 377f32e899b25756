import { byKey } from '../../../foundation/base/collections';
import { attempt, HgError } from '../../../foundation/base/errors';
import { splitLines } from '../../../foundation/base/strings';
import { type ByteString, NULL_NODE, type Rev } from '../../../foundation/base/types';
import { requireOperation } from '../../../operations/unfinished';
import { Repository } from '../../../repository/repository';

/**
 * `.hg/rebasestate` has lines for the working directory's first parent, nothing, the second parent of a collapse, the
 * flags collapse, keep and keepbranches, and the active bookmark. Then comes `source:result:destination` for each
 * changeset, with -1 for a result that is still to come.
 */
export interface Move {
  destination: Rev;
  /** The source itself if that is in place already. */
  result?: Rev;
  /** Whether it left no changeset of its own, so that `result` is what it would have been put on. */
  isSkipped?: boolean;
}

export interface RebaseState {
  startedAt: Rev;
  outsideParent: Rev;
  collapses: boolean;
  keeps: boolean;
  keepsBranches: boolean;
  bookmark: ByteString | undefined;
  /** The one changeset of a collapse, once it is made. */
  collapsed?: Rev;
  /** By source. */
  moves: Map<Rev, Move>;
}

const FILE = 'rebasestate';

export function saveRebaseState(repo: Repository, state: RebaseState): void {
  const flags = [state.collapses, state.keeps, state.keepsBranches].map(Number);
  const moves = Array.from(
    state.moves,
    ([source, { result, destination }]) =>
      `${repo.node(source)}:${result === undefined ? -1 : repo.node(result)}:${repo.node(destination)}`,
  );
  const bookmark = repo.ui.encoding.fromLocal(state.bookmark ?? '');
  repo.hg.write(
    FILE,
    [repo.node(state.startedAt), '', repo.node(state.outsideParent), ...flags, bookmark, ...moves, ''].join('\n'),
  );
}

export function clearRebaseState(repo: Repository): void {
  repo.hg.remove(FILE);
}

/** Undefined if it names a changeset that is gone. */
export function readRebaseState(repo: Repository): RebaseState | undefined {
  requireOperation(repo, 'rebase');
  const [start, sharedDestination, outside, collapses, keeps, keepsBranches, ...rest] = splitLines(
    repo.hg.readString(FILE),
  );
  if (keepsBranches === undefined) throw new HgError('ABORT', '.hg/rebasestate is incomplete');
  const bookmark = rest[0]?.includes(':') ? undefined : rest.shift();
  const revOf = (node = '') => repo.changelog.rev(node);
  const readMove = (line: ByteString): [Rev, Move] => {
    const [source, result = '', destination = sharedDestination] = line.split(':');
    return [
      revOf(source),
      {
        destination: revOf(destination),
        result: result.startsWith('-') || result === NULL_NODE ? undefined : revOf(result),
      },
    ];
  };
  const state = attempt(
    (): RebaseState => ({
      startedAt: revOf(start),
      outsideParent: revOf(outside),
      collapses: collapses === '1',
      keeps: keeps === '1',
      keepsBranches: keepsBranches === '1',
      bookmark: bookmark ? repo.ui.encoding.toLocal(bookmark) : undefined,
      moves: new Map(rest.map(readMove)),
    }),
    'CORRUPT',
  );
  if (!state || state.collapses) return state;
  const taken = new Set(Array.from(state.moves.values(), ({ destination }): Rev | undefined => destination));
  for (const [, move] of [...state.moves].sort(byKey)) {
    move.isSkipped = move.result !== undefined && taken.has(move.result);
    taken.add(move.result);
  }
  return state;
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
