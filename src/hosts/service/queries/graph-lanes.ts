import { lazy } from '../../../foundation/base/collections';
import type { Rev } from '../../../foundation/base/types';
import { type Dag, lowest } from '../../../repository/graph/graph';
import { type Edge, edgeFinder } from '../../../repository/graph/graph-edges';
import type { GraphLine, GraphRow } from './query-types';

interface Lane {
  /** The revision that the lane leads down to. */
  awaits: Rev;
  color: number;
}

interface State {
  lanes: Lane[];
  colors: number;
  /** The lines that left the last row. */
  lines: GraphLine[];
}

const ROWS_PER_CHECKPOINT = 512;

/** Gives each changeset a lane. A row depends on all above it, so the state is kept at intervals for jumping. */
export class GraphLanes {
  private readonly checkpoints: State[] = [{ lanes: [], colors: 0, lines: [] }];

  constructor(
    private readonly revs: readonly Rev[],
    private readonly edgesOf: (rev: Rev) => Edge[],
  ) {}

  rows(start: number, end: number): GraphRow[] {
    const checkpoint = Math.min(Math.floor(start / ROWS_PER_CHECKPOINT), this.checkpoints.length - 1);
    let state = this.checkpoints[checkpoint]!;
    const rows: GraphRow[] = [];
    for (let index = checkpoint * ROWS_PER_CHECKPOINT; index < Math.min(end, this.revs.length); index++) {
      if (index % ROWS_PER_CHECKPOINT === 0) this.checkpoints[index / ROWS_PER_CHECKPOINT] = state;
      const [row, next] = this.place(this.revs[index]!, state);
      if (index >= start) rows.push(row);
      state = next;
    }
    return rows;
  }

  private place(rev: Rev, state: State): [GraphRow, State] {
    let { colors } = state;
    const lanes = state.lanes.some(({ awaits }) => awaits === rev)
      ? state.lanes
      : [...state.lanes, { awaits: rev, color: colors++ }];
    const lane = lanes.findIndex(({ awaits }) => awaits === rev);
    const { color } = lanes[lane]!;
    const parents = this.edgesOf(rev)
      .filter(({ kind }) => kind !== 'missing')
      .map(({ to }) => to);
    const opened = parents.filter((parent) => !lanes.some(({ awaits }) => awaits === parent));
    const next = lanes.toSpliced(
      lane,
      1,
      ...opened.map((awaits, index) => ({ awaits, color: index ? colors++ : color })),
    );
    const laneOf = (wanted: Rev) => next.findIndex(({ awaits }) => awaits === wanted);
    const lines = lanes.flatMap((open, from): GraphLine[] =>
      from === lane
        ? parents.map((parent) => ({
            from,
            to: laneOf(parent),
            color: opened.length ? next[laneOf(parent)]!.color : color,
          }))
        : [{ from, to: laneOf(open.awaits), color: open.color }],
    );
    return [
      { lane, color, above: state.lines, below: lines },
      { lanes: next, colors, lines },
    ];
  }
}

/** The graph of some of a history's changesets, which come newest first. */
export function lanesAmong(dag: Dag, revs: readonly Rev[]): GraphLanes {
  const members = lazy(() => new Set(revs));
  const isShown = (rev: Rev) => members().has(rev);
  const floor = lazy(() => lowest(revs));
  return new GraphLanes(revs, edgeFinder(dag, isShown, floor));
}
