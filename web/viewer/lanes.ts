/** The part of the graph that stands beside one row of the history list. */
import { html, svg } from 'lit';
import type { GraphLine, GraphRow } from '../../src/index';

/** Must match the height of `.row` in viewer.css. */
export const ROW_HEIGHT = 48;
const MIDDLE = ROW_HEIGHT / 2;
const LANE_WIDTH = 14;
const MOST_LANES = 12;
const COLORS = 6;

const xOf = (lane: number) => (Math.min(lane, MOST_LANES) + 1) * LANE_WIDTH;

/** A line runs from one row's middle to the next one's, so each row shows half of it. */
function drawLine({ from, to, color }: GraphLine, top: number) {
  const bend = top + MIDDLE;
  const curve = `M${xOf(from)} ${top}C${xOf(from)} ${bend} ${xOf(to)} ${bend} ${xOf(to)} ${top + ROW_HEIGHT}`;
  return svg`<path class="lane-${color % COLORS}" d=${curve} />`;
}

export function drawLanes({ lane, color, above, below }: GraphRow, isMerge: boolean) {
  const widest = Math.max(lane, ...[...above, ...below].flatMap(({ from, to }) => [from, to]));
  return html`<svg width=${xOf(widest) + LANE_WIDTH * 0.75} height=${ROW_HEIGHT} aria-hidden="true">
    ${above.map((line) => drawLine(line, -MIDDLE))}${below.map((line) => drawLine(line, MIDDLE))}
    <circle class="lane-${color % COLORS} ${isMerge ? 'merge' : ''}" cx=${xOf(lane)} cy=${MIDDLE} r="4"></circle>
  </svg>`;
}
