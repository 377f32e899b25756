/** Commands that make, change, push and pop the patches at the top of the stack. */
import { formatRawDate, localDate } from '../../../foundation/base/date-format';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { isInteractive } from '../../../foundation/ui/prompt';
import { matchFiles } from '../../../languages/revset/query';
import { chooseForCommit } from '../../../operations/rewrite/interactive/record';
import { requireNoOperation } from '../../../operations/unfinished';
import type { Context } from '../../../repository/changesets/context';
import { requireUser } from '../../../repository/workdir/identity';
import { warnOfBadFiles } from '../../../repository/workdir/path-display';
import { flag, text, type Values } from '../../framework/command';
import { dateFrom, editOption, messageFrom, messageOptions } from '../../framework/commit-options';
import {
  diffStyleOptions,
  gitOption,
  patchOptions,
  patternChoice,
  patternOptions,
  resolveDiffOptions,
  whitespaceOptions,
} from '../../framework/common-options';
import { writeDiffstat, writePatch } from '../../framework/display/patches';
import { extensionSetting } from '../settings';
import { patchWorkingDirectory } from './applying';
import { requireNoLocalChanges } from './local-changes';
import { diffOptionsFor, PatchFile } from './patch-file';
import { pop } from './pop';
import { push } from './push';
import { Queue, refuse } from './queue';
import { policyOptions, queueCommand } from './queue-command';
import { createPatch, type PatchRequest, refreshPatch, requireCommittedInside } from './refresh';
import { mergingPusher } from './saved-queues';
import { deletePatches } from './series-commands';

const PATCH_OPTIONS = {
  ...editOption,
  ...gitOption,
  currentuser: flag('U', 'record yourself as the user in the patch'),
  user: text('u', 'USER', 'record this user in the patch'),
  currentdate: flag('D', "record today's date in the patch"),
  date: text('d', 'DATE', 'record this date in the patch'),
  ...patternOptions,
  ...messageOptions,
};
const interactiveOption = { interactive: flag('i', 'ask about each change') };

/** Undefined if, with `--interactive`, the user chose no change. */
async function requestFrom(
  { repo, ui }: Queue,
  files: ByteString[],
  options: Values<typeof PATCH_OPTIONS> & { interactive?: boolean; short?: boolean },
  command: 'qnew' | 'qrefresh',
): Promise<PatchRequest | undefined> {
  const working = repo.context(WORKING_REV);
  const matcher = matchFiles(working, patternChoice(files, options));
  const request = {
    message: messageFrom(ui, options),
    edits: options.edit,
    git: options.git,
    user: options.user || (options.currentuser ? await requireUser(ui) : undefined),
    date: dateFrom(ui, options.date || (options.currentdate ? formatRawDate(localDate(ui.host.now())) : undefined)),
    isShort: options.short,
    keeps: matchFiles(working, patternChoice([], options)),
    matcher,
    form: `mq.${command}`,
  };
  if (!options.interactive) return request;
  if (!isInteractive(ui)) throw refuse(`running non-interactively, use ${command} instead`);
  requireNoOperation(repo);
  requireCommittedInside(repo);
  const chosen = await chooseForCommit(repo, matcher, options as object);
  return (
    chosen && { ...request, ...(chosen as Pick<PatchRequest, 'matcher' | 'contents'>), isShort: command === 'qrefresh' }
  );
}

async function newPatch(
  queue: Queue,
  [name, ...files]: ByteString[],
  options: Parameters<typeof requestFrom>[2],
): Promise<void> {
  queue.checkName(name!);
  const request = await requestFrom(queue, files, options, 'qnew');
  if (request) await createPatch(queue, name!, request);
}

export const qnew = queueCommand({
  usage: '[-e] [-m TEXT] [-l FILE] PATCH [FILE]...',
  summary: 'start a patch on top, with the uncommitted changes',
  help: 'With files, takes only their changes.',
  changes: true,
  argumentCount: [1, Infinity],
  options: { force: flag('f', ''), ...PATCH_OPTIONS, ...interactiveOption },
  run: newPatch,
});

export const qrecord = queueCommand({
  usage: '[OPTION]... PATCH [FILE]...',
  summary: 'choose the changes for a new patch',
  help: 'The same as qnew --interactive.',
  changes: true,
  argumentCount: [1, Infinity],
  options: { ...PATCH_OPTIONS, ...whitespaceOptions },
  run: (queue, args, options) => newPatch(queue, args, { ...options, interactive: true }),
});

export const qrefresh = queueCommand({
  usage: '[-I] [-X] [-e] [-m TEXT] [-l FILE] [-s] [FILE]...',
  summary: 'add the uncommitted changes to the top patch',
  help: 'With files, the patch keeps only their changes, and the others become uncommitted.',
  changes: true,
  options: {
    short: flag('s', "take only the patch's own files, and any that are named"),
    ...PATCH_OPTIONS,
    ...interactiveOption,
  },
  async run(queue, files, options) {
    const request = await requestFrom(queue, files, options, 'qrefresh');
    return request && refreshPatch(queue, request);
  },
});

export const qdiff = queueCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'show the top patch as a refresh would make it',
  help: "Compares the working directory with the patch's parent.",
  options: {
    ...patchOptions,
    ...diffStyleOptions,
    reverse: flag('', 'swap the two sides'),
    stat: flag('', 'show only how much each file changed'),
    ...patternOptions,
  },
  async run(queue, files, options) {
    const { repo, ui, top } = queue;
    if (!top) return ui.write('no patches applied\n');
    queue.requireAtTop();
    const sides: [Context, Context] = [repo.context(queue.baseOf(top)), repo.context(WORKING_REV)];
    const matcher = matchFiles(sides[1], patternChoice(files, options));
    const { git } = await diffOptionsFor(queue, sides, {
      git: options.git,
      wasGit: new PatchFile(queue, top.name).isGit,
      matcher,
    });
    if (options.reverse) sides.reverse();
    const write = options.stat ? writeDiffstat : writePatch;
    write(...sides, await resolveDiffOptions(ui, { ...options, git }), { matcher, onBadFile: warnOfBadFiles(repo) });
  },
});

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
    name: text('n', 'NAME', "that queue's folder"),
    move: flag('', 'move it to the front of the unapplied ones, and apply only it'),
  },
  run(queue, [name], options) {
    if (options.name && !options.merge) throw new HgError('INPUT', '--name can only be used with --merge');
    if (!options.merge) return push(queue, name, options);
    const pusher = mergingPusher(queue, options.name);
    return pusher ? push(queue, name, { ...options, pusher }) : 1;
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

function patchesToFold(queue: Queue, given: ByteString[]): ByteString[] {
  const names: ByteString[] = [];
  for (const name of given.map((one) => queue.find(one))) {
    if (names.includes(name) || name === queue.top?.name) queue.ui.warn(`skipping already folded patch ${name}\n`);
    else if (queue.isApplied(name)) throw refuse(`qfold cannot fold already applied patch ${name}`);
    else names.push(name);
  }
  return names;
}

export const qfold = queueCommand({
  usage: '[-e] [-k] [-m TEXT] [-l FILE] PATCH...',
  summary: 'join unapplied patches to the top one',
  help: 'Their descriptions are joined too, and their files are deleted.',
  changes: true,
  options: { ...editOption, keep: flag('k', 'keep their files'), ...messageOptions },
  async run(queue, given, options) {
    const { repo, ui, top } = queue;
    if (!given.length) throw refuse('qfold requires at least one patch name');
    queue.requireAtTop();
    if (!top) throw refuse('no patches applied');
    requireNoLocalChanges(repo);
    const names = patchesToFold(queue, given);
    const patches = names.map((name) => new PatchFile(queue, name));
    for (const { name, diff } of patches)
      if (diff && !(await patchWorkingDirectory(repo, diff)).isWhole) throw refuse(`error folding patch ${name}`);
    const descriptions = [new PatchFile(queue, top.name), ...patches]
      .map(({ description }) => description)
      .filter(Boolean);
    const message = messageFrom(ui, options) || descriptions.join('\n* * *\n');
    const git = extensionSetting(ui.config, 'mq.git') === 'keep' && patches.some(({ isGit }) => isGit);
    await refreshPatch(queue, { message, git, edits: options.edit, matcher: ALL_FILES, form: 'mq.qfold' });
    await deletePatches(queue, names, options.keep);
  },
});
