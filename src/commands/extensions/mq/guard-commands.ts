import { getOrAdd } from '../../../foundation/base/collections';
import { compare, quote } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { flag } from '../../framework/command';
import { labelled } from './listing-commands';
import { push } from './push';
import { checkGuard, type Queue, refuse } from './queue';
import { queueCommand } from './queue-command';
import { pop } from './stack';

function showGuards(queue: Queue, name: ByteString): void {
  const { ui } = queue;
  const guards = queue
    .guardsOf(name)
    .map((guard) => ui.label(guard, `qguard.${guard[0] === '+' ? 'positive' : 'negative'}`));
  ui.write(`${labelled(queue, name)}: ${guards.join(' ') || ui.label('unguarded', 'qguard.unguarded')}\n`);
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
    const isNamed = args.length > 0 && !/^[-+]/.test(args[0]!);
    const [name, guards] = isNamed ? [args[0]!, args.slice(1)] : [queue.top?.name, args];
    if (name === undefined) throw refuse('no patches applied');
    if (!guards.length && !options.none) return showGuards(queue, queue.find(name));
    if (queue.lineOf(name) < 0) throw refuse(`no patch named ${name}`);
    for (const guard of guards) {
      if (guard.length < 2) throw refuse(`guard ${quote(guard)} too short`);
      if (!/^[-+]/.test(guard)) throw refuse(`guard ${quote(guard)} starts with invalid char`);
      checkGuard(guard.slice(1));
    }
    queue.setGuards(name, guards);
  },
});

function showGuardsInUse(queue: Queue): void {
  const { ui, series } = queue;
  const users = new Map<ByteString, ByteString[]>();
  for (const name of series) {
    const guards = queue.guardsOf(name);
    for (const guard of guards.length || !ui.isVerbose ? guards : ['NONE']) getOrAdd(users, guard, () => []).push(name);
  }
  ui.note(users.size ? 'guards in series file:\n' : 'no guards in series file\n');
  for (const guard of [...users.keys()].sort((left, right) => compare(left.slice(1), right.slice(1)))) {
    ui.note(`${String(users.get(guard)!.length).padStart(2)}  `);
    ui.write(`${guard}\n`);
  }
}

function select(queue: Queue, guards: ByteString[], isQuiet: boolean): void {
  const { ui } = queue;
  const counts = () => [
    queue.series.slice(queue.nextIndex(true)).filter((name) => queue.isPushable(name)).length,
    queue.applied.filter(({ name }) => !queue.isPushable(name)).length,
  ];
  const before = counts();
  guards.forEach(checkGuard);
  queue.selected = [...new Set(guards)].sort();
  queue.save();
  if (!guards.length) ui.status('guards deactivated\n');
  for (const [at, now] of isQuiet ? [] : counts().entries())
    if (now !== before[at])
      ui.status(
        `number of ${at ? 'guarded, applied' : 'unguarded, unapplied'} patches has changed from ${before[at]} to ${now}\n`,
      );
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
    const { ui, top, selected } = queue;
    const moves = !!(options.pop || options.reapply);
    if (args.length || options.none) select(queue, args, moves);
    else if (options.series) showGuardsInUse(queue);
    else {
      if (selected.length) ui.note('active guards:\n');
      ui.write(`${selected.join('\n') || 'no active guards'}\n`);
    }
    const first = moves ? queue.applied.findIndex(({ name }) => !queue.isPushable(name)) : -1;
    if (first < 0) return;
    ui.status('popping guarded patches\n');
    await pop(queue, queue.applied[first - 1]?.name, { all: !first });
    if (!options.reapply) return;
    ui.status('reapplying unguarded patches\n');
    await push(queue, top!.name, {});
  },
});
