/** The shapes that a text graph is made of. A row is a grid of cells: lane N has cell 2N, and slanted lines use the cells between. */
import { CUT, type Step, type Stroke } from './lanes';

const BLANK = ' ';
const UPRIGHT = '|';
const LEFTWARD = '/';
const RIGHTWARD = '\\';
const ACROSS = '-';
const JUNCTION = '+';
const CUT_MARK = '~';

/** Stands where a changeset's symbol would, on a fork that has no changeset of its own. */
export const FORK_SYMBOL = RIGHTWARD;

/** How many places the lanes to the right of a turn move. */
const SHIFT = { close: -1, continue: 0, fork: 1 };

export const laneCountAfter = ({ laneCount, turn }: Step) => laneCount + SHIFT[turn];

/** A lane that is about to be cut has no stroke of its own. */
const visible = (stroke: Stroke | undefined) => stroke || UPRIGHT;

const blankCells = (count: number) => Array<string>(count).fill(BLANK);

function uprightRow(laneCount: number, strokeAt: (column: number) => Stroke): string {
  let row = '';
  for (let column = 0; column < laneCount; column++) row += strokeAt(column) + BLANK;
  return row;
}

/** Draws the rows of one step. `strokes` are those of the lanes that leave the changeset. */
export class StepRows {
  constructor(
    private readonly step: Step,
    private readonly strokes: Stroke[],
  ) {}

  /** With `above`, lanes that moved the same way in that step are still slanted, so that they form one diagonal. */
  symbolRow(symbol: string, above: Step | undefined): string {
    const { column, laneCount } = this.step;
    const cells = this.leftLanes(2 * laneCount);
    cells[2 * column] = symbol;
    for (let lane = column + 1; lane < laneCount; lane++)
      cells[2 * lane] = this.slantFrom(above, lane) ?? visible(this.strokes.at(lane - laneCount));
    const reached = this.distantJoins();
    for (const lane of reached) cells.fill(ACROSS, 2 * Math.min(lane, column) + 1, 2 * Math.max(lane, column));
    for (const lane of reached) cells[2 * lane] = JUNCTION;
    return cells.join('');
  }

  /** Whether a horizontal line crosses lanes that are about to move left. */
  get crossesMovingLanes(): boolean {
    const { column, turn, joins } = this.step;
    return turn === 'close' && joins.some((lane) => lane > column + 1);
  }

  /** The lanes of a closing step, still in their old places. */
  rowBeforeClose(): string {
    const { column, laneCount, joins } = this.step;
    const hasOwnLane = joins.includes(column - 1) || joins.includes(column + 1);
    return uprightRow(laneCount, (lane) => {
      if (lane === column && !hasOwnLane) return BLANK;
      return visible(this.strokes[lane > column ? lane - 1 : lane]);
    });
  }

  /** Where lanes move, and where the changeset's lane joins a neighbour. `showsCut` puts that lane's `~` here. */
  turnRow(showsCut: boolean): { row: string; isUpright: boolean } {
    const { column, laneCount, turn, joins } = this.step;
    // Most steps change nothing, and their row needs no grid.
    if (turn === 'continue' && !joins.length && !showsCut) return { row: this.rowAfterTurn(UPRIGHT), isUpright: true };
    const shift = SHIFT[turn];
    const cells = this.leftLanes(2 * laneCount + shift);
    const joinsRight = joins.includes(column + 1);
    const own = this.strokes[column];
    if (turn !== 'close' || joinsRight) cells[2 * column] = showsCut && own === CUT ? CUT_MARK : visible(own);
    if (joins.includes(column - 1)) cells[2 * column - 1] = LEFTWARD;
    if (turn === 'fork' || (turn === 'continue' && joinsRight)) cells[2 * column + 1] = RIGHTWARD;
    for (let lane = column + 1; lane < laneCount; lane++) cells[2 * lane + shift] = this.strokeInTurn(lane);
    return { row: cells.join(''), isUpright: !cells.includes(LEFTWARD) && !cells.includes(RIGHTWARD) };
  }

  /** The lanes after the turn, with a `~` for each that is cut. */
  cutRow(): string {
    return this.rowAfterTurn(CUT_MARK);
  }

  /** The lanes after the turn, without those that are cut. */
  plainRow(): string {
    return this.rowAfterTurn(BLANK);
  }

  /** Moves the lanes left, one cell a row, until the gaps that cut lanes left are closed. */
  gapClosingRows(): string[] {
    const laneCount = laneCountAfter(this.step);
    const kept = this.strokes
      .slice(0, laneCount)
      .map((stroke, column) => ({ stroke, column }))
      .filter(({ stroke }) => stroke !== CUT);
    const gapCount = kept.length ? kept.at(-1)!.column - (kept.length - 1) : 0;
    const rows: string[] = [];
    for (let moved = 1; moved < 2 * gapCount; moved++) {
      const cells = blankCells(2 * laneCount);
      for (const [destination, { stroke, column }] of kept.entries()) {
        const cell = 2 * column - moved;
        if (cell > 2 * destination) cells[cell] = LEFTWARD;
        else cells[2 * destination] = stroke;
      }
      rows.push(cells.join(''));
    }
    return rows;
  }

  private leftLanes(cellCount: number): string[] {
    const cells = blankCells(cellCount);
    for (let lane = 0; lane < this.step.column; lane++) cells[2 * lane] = visible(this.strokes[lane]);
    return cells;
  }

  private slantFrom(above: Step | undefined, lane: number): string | undefined {
    const { turn } = this.step;
    if (above?.turn !== turn) return undefined;
    if (turn === 'fork') return RIGHTWARD;
    return turn === 'close' && lane >= above.column ? LEFTWARD : undefined;
  }

  private strokeInTurn(lane: number): string {
    const { turn } = this.step;
    if (turn === 'continue') return visible(this.strokes[lane]);
    return turn === 'fork' ? RIGHTWARD : LEFTWARD;
  }

  /** The lanes that a horizontal line reaches. On a fork, `hg` aims at a lane's new place, and draws no line if that is off the row. */
  private distantJoins(): number[] {
    const { column, laneCount, turn, joins } = this.step;
    const shift = turn === 'fork' ? this.strokes.length - laneCount : 0;
    return joins
      .map((lane) => (lane > column ? lane + shift : lane))
      .filter((lane) => lane < laneCount && Math.abs(lane - column) > 1);
  }

  private rowAfterTurn(forCut: string): string {
    return uprightRow(laneCountAfter(this.step), (lane) => (this.strokes[lane] ?? UPRIGHT) || forCut);
  }
}
