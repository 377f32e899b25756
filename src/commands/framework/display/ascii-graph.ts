/**
 * Draws history in text. Each open line of history has a column two characters wide. A changeset takes a row for its
 * symbol, then one in which columns fork, join or shift, then as many plain rows as its text needs.
 */
import { trimEnd } from '../../../foundation/base/strings';
import type { ByteString, Rev } from '../../../foundation/base/types';
import type { Edge } from '../../../repository/graph/graph-edges';

/** Stands in a column that ends below this changeset, until the rows are finished. */
export const ENDING = '\0';

export interface GraphStyle {
  strokes: Record<Edge['kind'], string>;
  /** Leave out rows in which nothing moves. */
  isShort: boolean;
}

type Row = string[];

/** One symbol's part of the drawing. `targets` are the columns that its lines lead to. */
interface Step {
  column: number;
  columnCount: number;
  /** -1, 0 or 1. */
  growth: number;
  targets: number[];
}

const repeat = (stroke: string, count: number): Row =>
  Array.from({ length: 2 * Math.max(count, 0) }, (_, at) => (at % 2 ? ' ' : stroke));

export class AsciiGraph {
  private columns: { rev: Rev; stroke: string }[] = [];
  private previous = { column: 0, growth: 0 };

  constructor(private readonly style: GraphStyle) {}

  /** `textFor` is given the width of the drawing, and returns the lines that stand beside it. */
  draw(rev: Rev, edges: Edge[], symbol: ByteString, textFor: (width: number) => ByteString[]): ByteString {
    const indexOf = (wanted: Rev) => this.columns.findIndex((open) => open.rev === wanted);
    if (indexOf(rev) < 0) this.columns.push({ rev, stroke: '|' });
    const [only] = edges;
    if (
      edges.length === 1 &&
      only!.kind !== 'missing' &&
      indexOf(only!.to) < 0 &&
      !this.style.isShort &&
      this.style.strokes[only!.kind] !== ENDING
    )
      return this.drawStraight(indexOf(rev), only!, symbol, textFor(1 + 2 * this.columns.length));
    const [column, columnCount] = [indexOf(rev), this.columns.length];
    const joining = edges.filter(({ to }) => indexOf(to) >= 0);
    const opening = edges.filter(({ to }) => indexOf(to) < 0);
    this.columns.splice(column, 1, ...opening.map(({ to, kind }) => ({ rev: to, stroke: this.style.strokes[kind] })));

    // A step opens at most one more column, so further parents each get a step of their own.
    let drawing = '';
    for (let step = 0; step < Math.max(opening.length - 1, 1); step++) {
      const growth = Math.min(opening.length - 1, 1);
      const own = [column + step, column + step + 1].slice(0, growth + 1);
      const targets = step ? own : [...joining.map(({ to }) => indexOf(to)), ...own];
      const lines = step ? [] : textFor(1 + 2 * (columnCount + Math.max(growth, 0)));
      drawing += this.drawStep(
        { column: column + step, columnCount: columnCount + step, growth, targets },
        step ? '\\' : symbol,
        lines,
      );
    }
    return drawing;
  }

  /** The usual step, in which a line just goes on. */
  private drawStraight(column: number, { to, kind }: Edge, symbol: ByteString, text: ByteString[]): ByteString {
    this.columns[column] = { rev: to, stroke: this.style.strokes[kind] };
    this.previous = { column, growth: 0 };
    let [symbolRow, plainRow] = ['', ''];
    this.columns.forEach(({ stroke }, at) => {
      symbolRow += `${at === column ? symbol : stroke} `;
      plainRow += `${stroke} `;
    });
    let drawing = '';
    for (let index = 0; index < Math.max(text.length, 2); index++) {
      const [row, line] = [index ? plainRow : symbolRow.padEnd(2 * this.columns.length), trimEnd(text[index] ?? '')];
      drawing += line ? `${row} ${line}\n` : `${trimEnd(row)}\n`;
    }
    return drawing;
  }

  private drawStep(step: Step, symbol: ByteString, text: ByteString[]): ByteString {
    const { column, columnCount, growth } = step;
    const strokes = [
      ...this.columns.flatMap(({ stroke }) => [stroke, ' ']),
      ...repeat('|', columnCount + growth - this.columns.length),
    ];
    const left = strokes.slice(0, 2 * column);
    const rightCount = columnCount - column - 1;
    const right = rightCount > 0 ? strokes.slice(-2 * rightCount) : [];
    // While a column closes, those to its right are still one place further out.
    const targets = step.targets.map((target) => (growth < 0 && target > column ? target + 1 : target));

    const symbolRow = [
      ...left,
      symbol,
      ' ',
      ...(text.length <= 2 ? (this.continuedSlopes(step, strokes) ?? right) : right),
    ];
    const moved = growth ? repeat(growth < 0 ? '/' : '\\', rightCount) : strokes.slice(2 * column + 2, 2 * columnCount);
    const moveRow = [...left, ...' '.repeat(2 + growth).split(''), ...moved];
    for (const target of targets) {
      if (target === column) moveRow[2 * column] = strokes[2 * column]!;
      else if (Math.abs(target - column) === 1) moveRow[column + target] = target < column ? '/' : '\\';
      else if (2 * target < symbolRow.length) {
        for (let at = 2 * Math.min(column, target) + 1; at < 2 * Math.max(column, target); at++)
          if (symbolRow[at] !== '+') symbolRow[at] = '-';
        symbolRow[2 * target] = '+';
      }
    }

    const rows = [symbolRow];
    if (text.length > 2 && growth < 0 && targets.some((target) => target > column + 1)) {
      const goesOn = targets.includes(column - 1) || targets.includes(column);
      rows.push([...left, goesOn ? strokes[2 * column]! : ' ', ' ', ...right]);
    }
    if (!this.style.isShort || moveRow.some((stroke) => stroke === '/' || stroke === '\\')) rows.push(moveRow);
    const plainRow = strokes.slice(0, 2 * (columnCount + growth));
    while (rows.length < text.length) rows.push([...plainRow]);
    this.endColumns(rows, plainRow);
    this.previous = { column, growth };
    const width = 2 * Math.max(columnCount, columnCount + growth);
    return rows.map((row, index) => `${trimEnd(`${row.join('').padEnd(width)} ${text[index] ?? ''}`)}\n`).join('');
  }

  /** Columns that slope in two steps in a row are drawn as one slope, where no text row comes between. */
  private continuedSlopes({ column, columnCount, growth }: Step, strokes: Row): Row | undefined {
    if (!growth || growth !== this.previous.growth) return undefined;
    if (growth > 0) return repeat('\\', columnCount - column - 1);
    const firstSloping = Math.max(column + 1, this.previous.column);
    return [...strokes.slice(2 * column, 2 * firstSloping - 2), ...repeat('/', columnCount - firstSloping)];
  }

  /** Ends the columns whose parents are not shown with `~`, and slides the others into the gaps. */
  private endColumns(rows: Row[], plainRow: Row): void {
    if (!this.columns.some(({ stroke }) => stroke === ENDING)) return;
    const firstGap = plainRow.indexOf(ENDING);
    const sliding = plainRow.flatMap((stroke, at) =>
      firstGap >= 0 && at > firstGap && at % 2 === 0 && stroke !== ENDING ? [at] : [],
    );
    const gaps = plainRow.slice(0, sliding.at(-1) ?? 0).filter((stroke) => stroke === ENDING).length;
    const slideRows = Math.max(2 * gaps - 1, 0);
    const marks = this.style.isShort ? ' ~' : ' |~';
    while (rows.length < marks.length + slideRows) rows.push([...plainRow]);
    rows.slice(rows.length - slideRows).forEach((row, slid) => {
      row.fill(' ', firstGap);
      sliding.forEach((from, order) => {
        const goal = firstGap + 2 * order;
        const at = Math.max(from - slid, goal) - 1;
        row[at] = at > goal ? '/' : plainRow[from]!;
      });
    });
    rows.forEach((row, index) => row.forEach((stroke, at) => stroke === ENDING && (row[at] = marks[index] ?? ' ')));
    this.columns = this.columns.filter(({ stroke }) => stroke !== ENDING);
  }
}
