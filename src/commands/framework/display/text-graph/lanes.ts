/** The layout of a text graph: which vertical lanes exist, and how each changeset rearranges them. Nothing is drawn here. */
import type { Rev } from '../../../../foundation/base/types';

/** What a lane is drawn with. It may be longer than one character. */
export type Stroke = string;

/** The stroke of a lane that is cut off just below its changeset. */
export const CUT: Stroke = '';

/** A line that leads down to the changeset `to`. */
export interface Lane {
  to: Rev;
  stroke: Stroke;
}

/** What happens to the lane of a changeset: it stops, goes on, or becomes two. */
export type Turn = 'close' | 'continue' | 'fork';

/** One rearrangement. The lanes to the right of `column` move one place left on a close, and one place right on a fork. */
export interface Step {
  column: number;
  /** How many lanes there are beside and including `column`, before the turn. */
  laneCount: number;
  turn: Turn;
  /** The columns, before the turn, of the lanes that already lead to a parent. */
  joins: number[];
}

export interface Placement {
  step: Step;
  /** A lane can only split in two, so each new lane after the second takes a further fork. */
  furtherForks: Step[];
  /** Of the lanes that leave the changeset's rows, from left to right. Those that are `CUT` go no further. */
  strokes: Stroke[];
}

function turnFor(newLaneCount: number): Turn {
  if (newLaneCount === 0) return 'close';
  return newLaneCount === 1 ? 'continue' : 'fork';
}

export class Lanes {
  private lanes: Lane[] = [];

  /** Takes changesets in the order of display, each with the lanes that it needs to its parents. */
  place(rev: Rev, wanted: Lane[]): Placement {
    let column = this.columnOf(rev);
    if (column < 0) column = this.lanes.push({ to: rev, stroke: CUT }) - 1;
    const laneCount = this.lanes.length;
    const joins: number[] = [];
    const opened: Lane[] = [];
    for (const lane of wanted) {
      const existing = this.columnOf(lane.to);
      if (existing < 0) opened.push(lane);
      else joins.push(existing);
    }
    const furtherForks: Step[] = [];
    for (let offset = 1; offset < opened.length - 1; offset++)
      furtherForks.push({ column: column + offset, laneCount: laneCount + offset, turn: 'fork', joins: [] });
    this.lanes.splice(column, 1, ...opened);
    const strokes = this.lanes.map(({ stroke }) => stroke);
    if (strokes.includes(CUT)) this.lanes = this.lanes.filter(({ stroke }) => stroke !== CUT);
    return { step: { column, laneCount, turn: turnFor(opened.length), joins }, furtherForks, strokes };
  }

  private columnOf(rev: Rev): number {
    return this.lanes.findIndex(({ to }) => to === rev);
  }
}
