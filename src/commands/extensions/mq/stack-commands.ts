/** Commands that push and pop patches. */
import { flag, text } from '../../framework/command';
import { mergingPusher } from './merge-patches';
import { pop } from './pop';
import { push } from './push';
import { Queue } from './queue';
import { policyOptions, queueCommand } from './queue-command';

export const qpush = queueCommand({
  usage: '[-f] [-l] [-a] [--move] [PATCH | INDEX]',
  summary: 'apply the next patch, or all up to one',
  help: 'A patch that does not fit leaves .rej files. Mend the files, and then use qrefresh.',
  changes: true,
  argumentCount: [0, 1],
  options: {
    ...policyOptions,
    exact: flag('e', 'apply it on its recorded parent'),
    list: flag('l', "name the patch in the changeset's description"),
    all: flag('a', 'apply all'),
    merge: flag('m', 'merge with the changesets of a queue that qsave kept'),
    name: text('n', 'NAME', "with --merge, that queue's folder"),
    move: flag('', 'move it to the front of the unapplied ones, and apply only it'),
  },
  run(queue, [name], options) {
    if (!options.merge) return push(queue, name, options);
    // Each patch saves the queue. Without one, the mark below them is not kept.
    const merging = new Queue(queue.repo);
    const pusher = mergingPusher(merging, options.name);
    return pusher ? push(merging, name, { ...options, pusher }) : 1;
  },
});

export const qpop = queueCommand({
  usage: '[-a] [-f] [PATCH | INDEX]',
  summary: 'take off the top patch, or all above one',
  help: 'The changesets are removed. The patches stay in the queue.',
  changes: true,
  argumentCount: [0, 1],
  options: {
    all: flag('a', 'take off all'),
    name: text('n', 'NAME', 'use the queue that qsave kept in this folder'),
    ...policyOptions,
  },
  run(active, [name], options) {
    const { repo, ui } = active;
    const queue = options.name ? new Queue(repo, repo.hg.folder(options.name)) : active;
    if (options.name) ui.warn(`using patch queue: ${queue.folder.path}\n`);
    return pop(queue, name, { ...options, isSavedQueue: !!options.name });
  },
});

export const qgoto = queueCommand({
  usage: '[OPTION]... PATCH',
  summary: 'push or pop until a patch is on top',
  help: 'Takes a name, a part of one, or a number from qseries -v.',
  changes: true,
  argumentCount: [1, 1],
  options: policyOptions,
  run(queue, [given], options) {
    const name = queue.find(given!);
    return queue.isApplied(name) ? pop(queue, name, options) : push(queue, name, options);
  },
});
