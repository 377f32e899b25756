/** Chooses the rows for each changeset of a text graph, and sets the changeset's text beside them. */
import { trimEnd } from '../../../../foundation/base/strings';
import type { ByteString } from '../../../../foundation/base/types';
import { CUT, type Placement, type Step, type Stroke } from './lanes';
import { FORK_SYMBOL, laneCountAfter, StepRows } from './rows';

/** The symbol's row and the turn's row. A text of more lines than this gets upright rows added. */
const USUAL_HEIGHT = 2;

/** The column where a step's text starts: two cells for each lane, and a space. */
const widthOf = (step: Step) => 2 * Math.max(step.laneCount, laneCountAfter(step)) + 1;

export class Painter {
  private above: Step | undefined;

  /** `isShort` leaves out each turn's row in which all lanes are upright. */
  constructor(private readonly isShort: boolean) {}

  /** `textFor` is given the width that the graph takes, and returns the lines to put beside it. */
  paint(placement: Placement, symbol: ByteString, textFor: (width: number) => ByteString[]): ByteString {
    const { step, furtherForks, strokes } = placement;
    let painted = this.paintStep(step, strokes, symbol, textFor(widthOf(step)));
    for (const fork of furtherForks) {
      const uncut = strokes.filter((stroke) => stroke !== CUT);
      painted += this.paintStep(fork, uncut, FORK_SYMBOL, []);
    }
    return painted;
  }

  private paintStep(step: Step, strokes: Stroke[], symbol: ByteString, text: ByteString[]): ByteString {
    const rows = this.rowsFor(new StepRows(step, strokes), symbol, text.length, strokes.includes(CUT));
    this.above = step;
    const graphWidth = widthOf(step) - 1;
    let painted = '';
    for (const [at, row] of rows.entries()) painted += `${trimEnd(`${row.padEnd(graphWidth)} ${text[at] ?? ''}`)}\n`;
    return painted;
  }

  private rowsFor(shapes: StepRows, symbol: ByteString, height: number, hasCut: boolean): string[] {
    const isTall = height > USUAL_HEIGHT;
    const rows = [shapes.symbolRow(symbol, isTall ? undefined : this.above)];
    if (isTall && shapes.crossesMovingLanes) rows.push(shapes.rowBeforeClose());

    const turn = shapes.turnRow(this.isShort);
    if (!this.isShort || !turn.isUpright) rows.push(turn.row);
    // In a short graph, a cut gets no row of its own if the turn has one.
    if (hasCut && (!this.isShort || turn.isUpright)) rows.push(shapes.cutRow());

    const lastRows = hasCut ? shapes.gapClosingRows() : [];
    const missing = height - rows.length - lastRows.length;
    const filler = missing > 0 ? Array<string>(missing).fill(shapes.plainRow()) : [];
    return rows.concat(filler, lastRows);
  }
}
