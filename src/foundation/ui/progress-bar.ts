/** Draws progress on one line of standard error, as `[progress]` says. */
import type { Config } from '../config/config';
import type { ByteString } from '../base/types';
import type { Progress } from './host';

export interface Step extends Progress {
  /** The name of what is being worked on. */
  item?: ByteString;
}

interface Task {
  step: Step;
  started: number;
  /** Recent points of its course, oldest first. */
  samples: { time: number; done: number }[];
}

const USUAL_ITEM_LENGTH = 20;
const SMALLEST_BAR = 5;
/** What moves along the bar where the end is not known. */
const RUNNER = '<=>';
const MINUTE = 60;
const HOUR = 60 * MINUTE;

const twoDigits = (count: number) => String(Math.floor(count)).padStart(2, '0');

function formatDuration(exact: number): string {
  const seconds = Math.floor(exact) + 1;
  if (seconds < MINUTE) return `${twoDigits(seconds)}s`;
  if (seconds < HOUR) return `${Math.floor(seconds / MINUTE)}m${twoDigits(seconds % MINUTE)}s`;
  return `${Math.floor(seconds / HOUR)}h${twoDigits((seconds % HOUR) / MINUTE)}m`;
}

/** `item-N` is the name's last N characters, and `item+N` its first. */
function formatItem(part: string, item = ''): string {
  const [, sign, digits] = /^item(?:([-+])(\d+))?$/.exec(part) ?? [];
  const length = Number(digits ?? USUAL_ITEM_LENGTH);
  return (sign === '+' ? item.slice(0, length) : item.slice(-length)).padEnd(length);
}

/** `speed` is in steps a second, and 0 before it is known. */
function formatPart(part: string, { topic, done, total, unit, item }: Step, speed: number): string {
  if (part.startsWith('item')) return formatItem(part, item);
  switch (part) {
    case 'topic':
      return topic;
    case 'number':
      return total ? `${String(done).padStart(String(total).length)}/${total}` : String(done);
    case 'unit':
      return unit;
    case 'speed':
      return speed ? `${Math.floor(speed)} ${unit}/sec` : '';
    case 'estimate':
      return speed && total ? formatDuration((total - done) / speed) : '';
    default:
      return '';
  }
}

function formatBar({ done, total }: Step, width: number): string {
  const inside = Math.max(width, SMALLEST_BAR) - '[]'.length;
  if (!total || done > total)
    return `[${RUNNER.padStart(RUNNER.length + (done % (inside - RUNNER.length + 1))).padEnd(inside)}]`;
  const filled = Math.floor((done * inside) / total);
  return `[${(filled ? '>'.padStart(filled, '=') : '').padEnd(inside)}]`;
}

/** The bar takes the room that the other parts leave. */
export function formatProgress(step: Step, speed: number, parts: readonly string[], width: number): string {
  const texts = parts.map((part) => (part === 'bar' ? '|' : formatPart(part, step, speed)));
  const barWidth = width - texts.filter(Boolean).join(' ').length;
  const drawn = parts.map((part, index) => (part === 'bar' ? formatBar(step, barWidth) : texts[index]));
  return drawn.filter(Boolean).join(' ').slice(0, width);
}

/** Tasks may nest. Times are in seconds. */
export class ProgressBar {
  private readonly tasks = new Map<string, Task>();
  private shown: { topic: string; time: number; width: number } | undefined;

  constructor(private readonly write: (text: ByteString) => void) {}

  update(config: Config, step: Step, now: number, columns: number): void {
    const task = this.tasks.get(step.topic) ?? { step, started: now, samples: [{ time: now, done: step.done }] };
    this.tasks.set(step.topic, task);
    if (!this.isDue(config, task, now)) return;
    const width = Math.min(columns, config.value('progress.width') ?? columns);
    const speed = measureSpeed(task, step.done, now, config.value('progress.estimateinterval'));
    this.write(`\r${formatProgress(step, speed, config.value('progress.format'), width).padEnd(width - 1)}`);
    this.shown = { topic: step.topic, time: now, width };
  }

  private isDue(config: Config, { step, started }: Task, now: number): boolean {
    if (now - started < config.value('progress.delay')) return false;
    if (!this.shown) return true;
    const isSameTask = this.shown.topic === step.topic;
    return now - this.shown.time >= config.value(isSameTask ? 'progress.refresh' : 'progress.changedelay');
  }

  finish(config: Config, topic: string): void {
    this.tasks.delete(topic);
    if (this.shown?.topic !== topic) return;
    if (config.value('progress.clear-complete')) return this.erase();
    this.shown = undefined;
    this.write('\n');
  }

  /** Makes room for other output. The next step draws the bar again. */
  erase(): void {
    if (!this.shown) return;
    const { width } = this.shown;
    this.shown = undefined;
    this.write(`\r${' '.repeat(width)}\r`);
  }
}

function measureSpeed({ samples }: Task, done: number, now: number, interval: number): number {
  while (samples.length > 1 && now - samples[0]!.time > interval) samples.shift();
  const oldest = samples[0]!;
  samples.push({ time: now, done });
  return now > oldest.time ? (done - oldest.done) / (now - oldest.time) : 0;
}
