/** Commands that show the series, or a part of it. */
import { firstLine } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { flag } from '../../framework/command';
import { PatchFile } from './patch-file';
import { type Queue, refuse, STATE_FILES } from './queue';
import { queueCommand, summaryOption } from './queue-command';

/** By the letter that `qseries -v` shows. */
const STATES = { A: 'applied', U: 'unapplied', G: 'guarded', D: 'missing' };
type State = keyof typeof STATES;

function stateOf(queue: Queue, name: ByteString): State {
  if (queue.isApplied(name)) return 'A';
  return queue.isPushable(name) ? 'U' : 'G';
}

export const labelled = (queue: Queue, name: ByteString, state = stateOf(queue, name)) =>
  queue.ui.label(name, `qseries.${STATES[state]}`);

function showPatch(
  queue: Queue,
  prefix: string,
  name: ByteString,
  state: State,
  hasSummary: boolean | undefined,
): void {
  const { ui } = queue;
  const title = labelled(queue, name, state);
  ui.write(prefix);
  if (!hasSummary) return ui.write(`${title}\n`);
  let summary = firstLine(new PatchFile(queue, name).header.description);
  if (ui.isFormatted) {
    const room = ui.columns - `${prefix}${name}: `.length;
    summary = ui.encoding.truncate(summary, Math.max(room, 0), '...');
  }
  ui.write(`${title}: ${ui.label(summary, `qseries.message.${STATES[state]}`)}\n`);
}

/** Shows a part of the series. Unless verbose, only the patches in the `wanted` state. */
function showSeries(
  queue: Queue,
  start: number,
  end: number,
  wanted: State | undefined,
  { summary }: { summary?: boolean },
): void {
  const { ui, series } = queue;
  series.slice(start, end).forEach((name, offset) => {
    const state = stateOf(queue, name);
    const prefix = ui.isVerbose ? `${String(start + offset).padStart(String(end - 1).length)} ${state} ` : '';
    if (ui.isVerbose || !wanted || state === wanted) showPatch(queue, prefix, name, state, summary);
  });
}

function placeOf({ series }: Queue, name: ByteString): number {
  if (!series.includes(name)) throw refuse(`patch ${name} is not in series file`);
  return series.indexOf(name);
}

/** Says why there is no patch to show, and returns the exit code. */
function nothing({ ui }: Queue, message: string): number {
  ui.write(`${message}\n`);
  return 1;
}

export const qseries = queueCommand({
  usage: '[-ms]',
  summary: 'list all patches',
  help: 'With -v, each has its number and a letter: A applied, U unapplied, G guarded.',
  argumentCount: [0, 0],
  options: { missing: flag('m', "list the queue's files that the series lacks"), ...summaryOption },
  run(queue, _args, options) {
    const { folder, series, ui } = queue;
    if (!options.missing) return showSeries(queue, 0, series.length, undefined, options);
    for (const [name, kind] of folder.has('') ? folder.walk() : []) {
      const isKnown = STATE_FILES.includes(name) || name.startsWith('.') || series.includes(name);
      if (kind === 'file' && !isKnown) showPatch(queue, ui.isVerbose ? 'D ' : '', name, 'D', options.summary);
    }
  },
});

/** Shows the last but one of the series' first `end` patches. */
function showBelowTop(queue: Queue, end: number, options: { summary?: boolean }): number | void {
  if (end < 2) return nothing(queue, end ? 'only one patch applied' : 'no patches applied');
  showSeries(queue, end - 2, end - 1, 'A', options);
}

export const qapplied = queueCommand({
  usage: '[-1] [-s] [PATCH]',
  summary: 'list the applied patches',
  help: 'With a name, lists them up to that one.',
  argumentCount: [0, 1],
  options: { last: flag('1', 'only the one below the top'), ...summaryOption },
  run(queue, [name], options) {
    const end = name ? placeOf(queue, name) + 1 : queue.nextIndex(true);
    return options.last ? showBelowTop(queue, end, options) : showSeries(queue, 0, end, 'A', options);
  },
});

export const qunapplied = queueCommand({
  usage: '[-1] [-s] [PATCH]',
  summary: 'list the patches that are not applied',
  help: 'With a name, lists those after that one.',
  argumentCount: [0, 1],
  options: { first: flag('1', 'only the first'), ...summaryOption },
  run(queue, [name], options) {
    const start = name ? placeOf(queue, name) + 1 : queue.nextIndex(true);
    const { length } = queue.series;
    if (options.first && start === length) return nothing(queue, 'all patches applied');
    return showSeries(queue, start, options.first ? start + 1 : length, 'U', options);
  },
});

const onePatch = (summary: string, run: (queue: Queue, options: { summary?: boolean }) => number | void) =>
  queueCommand({
    usage: '[-s]',
    summary,
    help: 'Exits with 1 if there is none.',
    argumentCount: [0, 0],
    options: summaryOption,
    run: (queue, _args, options) => run(queue, options),
  });

export const qtop = onePatch('name the top patch', (queue, options) => {
  const end = queue.nextIndex(true);
  return end ? showSeries(queue, end - 1, end, 'A', options) : nothing(queue, 'no patches applied');
});

export const qnext = onePatch('name the patch that would be pushed next', (queue, options) => {
  const start = queue.nextIndex();
  return start < queue.series.length
    ? showSeries(queue, start, start + 1, undefined, options)
    : nothing(queue, 'all patches applied');
});

export const qprev = onePatch('name the patch below the top one', (queue, options) => {
  const below = queue.applied.at(-2);
  return showBelowTop(queue, below ? placeOf(queue, below.name) + 2 : queue.applied.length, options);
});

export const qheader = queueCommand({
  usage: '[PATCH]',
  summary: "show a patch's description",
  help: 'Uses the top patch unless one is named.',
  argumentCount: [0, 1],
  options: {},
  run(queue, [given]) {
    const name = given ? queue.find(given) : queue.top?.name;
    return name
      ? queue.ui.write(`${new PatchFile(queue, name).header.description}\n`)
      : nothing(queue, 'no patches applied');
  },
});
