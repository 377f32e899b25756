/** Commands that set the guards of patches, and choose which guards are in effect. */
import { getOrAdd } from '../../../foundation/base/collections';
import { compare, quote } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { flag } from '../../framework/command';
import { labelled } from './listing-commands';
import { checkGuardName } from './guards';
import { pop } from './pop';
import { push } from './push';
import { type Queue, refuse } from './queue';
import { queueCommand } from './queue-command';

const hasSign = (word: ByteString) => /^[-+]/.test(word);

function showGuards(queue: Queue, name: ByteString): void {
  const { ui } = queue;
  const guards = queue
    .guardsOf(name)
    .map((guard) => ui.label(guard, `qguard.${guard[0] === '+' ? 'positive' : 'negative'}`));
  ui.write(`${labelled(queue, name)}: ${guards.join(' ') || ui.label('unguarded', 'qguard.unguarded')}\n`);
}

function checkSignedGuard(guard: ByteString): void {
  if (guard.length < 2) throw refuse(`guard b${quote(guard)} too short`);
  if (!hasSign(guard)) throw refuse(`guard b${quote(guard)} starts with invalid char`);
  checkGuardName(guard.slice(1));
}

export const qguard = queueCommand({
  usage: '[-l] [-n] [PATCH] [-- [+GUARD]... [-GUARD]...]',
  summary: "show or set a patch's guards",
  help: 'A patch with +NAME is pushed only while qselect has that name, and one with -NAME only while it has not.',
  changes: true,
  options: { list: flag('l', 'show those of all patches'), none: flag('n', 'remove all of its guards') },
  run(queue, args, options) {
    if (options.list && (args.length || options.none)) throw refuse('cannot mix -l/--list with options or arguments');
    if (options.list) return queue.series.forEach((name) => showGuards(queue, name));
    const isNamed = args.length > 0 && !hasSign(args[0]!);
    const name = isNamed ? args[0] : queue.top?.name;
    const guards = isNamed ? args.slice(1) : args;
    if (name === undefined) throw refuse('no patches applied');
    if (!guards.length && !options.none) return showGuards(queue, queue.find(name));
    if (queue.lineOf(name) < 0) throw refuse(`no patch named ${name}`);
    guards.forEach(checkSignedGuard);
    queue.setGuards(name, guards);
  },
});

function showGuardsInUse(queue: Queue): void {
  const { ui, series } = queue;
  const users = new Map<ByteString, ByteString[]>(ui.isVerbose ? [['NONE', []]] : []);
  for (const name of series) {
    const guards = queue.guardsOf(name);
    if (!guards.length && ui.isVerbose) guards.push('NONE');
    for (const guard of guards) getOrAdd(users, guard, () => []).push(name);
  }
  ui.note(users.size ? 'guards in series file:\n' : 'no guards in series file\n');
  for (const guard of [...users.keys()].sort((left, right) => compare(left.slice(1), right.slice(1)))) {
    ui.note(`${String(users.get(guard)!.length).padStart(2)}  `);
    ui.write(`${guard}\n`);
  }
}

/** The two numbers that a change of guards reports, by their wording. */
function guardCounts(queue: Queue): Map<string, number> {
  return new Map([
    ['unguarded, unapplied', queue.pushable().length],
    ['guarded, applied', queue.applied.filter(({ name }) => !queue.isPushable(name)).length],
  ]);
}

function select(queue: Queue, guards: ByteString[], reportsCounts: boolean): void {
  const { ui } = queue;
  const before = guardCounts(queue);
  guards.forEach(checkGuardName);
  queue.select([...new Set(guards)].sort());
  if (!guards.length) ui.status('guards deactivated\n');
  if (!reportsCounts) return;
  for (const [kind, count] of guardCounts(queue))
    if (count !== before.get(kind))
      ui.status(`number of ${kind} patches has changed from ${before.get(kind)} to ${count}\n`);
}

function showSelected({ ui }: Queue, selected: ByteString[]): void {
  if (selected.length) ui.note('active guards:\n');
  ui.write(`${selected.join('\n') || 'no active guards'}\n`);
}

/** Pops until no applied patch is guarded. With `reapplies`, then pushes back to the patch that was on top. */
async function popGuarded(queue: Queue, reapplies: boolean | undefined): Promise<void> {
  const { ui, top, applied } = queue;
  const lowestGuarded = applied.findIndex(({ name }) => !queue.isPushable(name));
  if (lowestGuarded < 0) return;
  ui.status('popping guarded patches\n');
  await pop(queue, applied[lowestGuarded - 1]?.name, { all: lowestGuarded === 0 });
  if (!reapplies) return;
  ui.status('reapplying unguarded patches\n');
  await push(queue, top!.name, {});
}

export const qselect = queueCommand({
  usage: '[OPTION]... [GUARD]...',
  summary: 'show or choose the guards that are in effect',
  help: 'Applied patches stay applied, unless --pop or --reapply is given.',
  changes: true,
  options: {
    none: flag('n', 'choose none'),
    series: flag('s', 'list those that the series uses'),
    pop: flag('', 'pop back to before the first patch that is now guarded'),
    reapply: flag('', 'pop, and then push back to the same top'),
  },
  async run(queue, args, options) {
    const pops = options.pop || options.reapply;
    const { selected } = queue;
    if (args.length || options.none) select(queue, args, !pops);
    else if (options.series) showGuardsInUse(queue);
    else showSelected(queue, selected);
    if (pops) await popGuarded(queue, options.reapply);
  },
});
