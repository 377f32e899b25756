/** `qsave` keeps a queue's state in a changeset and a copy of its folder, for `qrestore` and `qpush --merge`. */
import { trimEnd } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, shortNode, WORKING_REV } from '../../../foundation/base/types';
import { querySingle } from '../../../languages/revset/query';
import { strip } from '../../../operations/rewrite/strip';
import { mergeAndReport } from '../../../operations/update/branch-merge';
import { cleanUpdate, showCounts } from '../../../operations/update/update';
import type { Context } from '../../../repository/changesets/context';
import { descendants } from '../../../repository/graph/graph';
import { resolveSymbol } from '../../../repository/names/names';
import { flag, text } from '../../framework/command';
import { messageFrom, messageOptions } from '../../framework/commit-options';
import { applyPatches, type PushOutcome } from './apply-patches';
import { commitPatch } from './applying';
import { requireNoLocalChanges } from './local-changes';
import { diffFormatFor, patchDiff } from './patch-diffs';
import { PatchFile } from './patch-file';
import type { Pusher } from './push';
import type { SeriesPatch } from './push-plan';
import { Queue, refuse } from './queue';
import { queueCommand } from './queue-command';
import { formatSavedState, parseSavedState, type SavedState } from './saved-state';
import { queueRepository } from './versioning';

/** The names that `status` has for two kinds of changesets that stand on the stack but are no patches. */
const SAVE_MARK = '.hg.patches.save.line';
const MERGE_MARK = '.hg.patches.merge.marker';

/** The highest N of the folders `patches.N`, or 0. */
function lastSaveNumber({ repo: { hg }, folder }: Queue): number {
  const names = hg.vfs.list(hg.path).map(([name]) => name);
  const copies = names.filter((name) => hg.join(name).startsWith(`${folder.path}.`));
  return Math.max(0, ...copies.map((name) => Number(name.split('.').at(-1)) || 0));
}

async function commitMark(queue: Queue, name: ByteString, message: ByteString): Promise<void> {
  queue.markApplied(name, await commitPatch(queue.repo, { message }));
}

async function queueParents(queue: Queue): Promise<SavedState['queueParents']> {
  const own = await queueRepository(queue);
  if (!own) return undefined;
  const [first = NULL_REV, second = NULL_REV] = own.parents(WORKING_REV);
  return [own.node(first), own.node(second)];
}

function copyFolder(queue: Queue, { name, force }: { name?: ByteString; force?: boolean }): void {
  const { repo, ui, folder } = queue;
  const copy = repo.hg.folder(name || `${folder.path}.${lastSaveNumber(queue) + 1}`);
  if (copy.has('') && !copy.hasFolder('')) throw refuse(`destination ${copy.path} exists and is not a directory`);
  if (copy.has('') && !force) throw refuse(`destination ${copy.path} exists, use -f to force`);
  ui.warn(`copy ${folder.path} to ${copy.path}\n`);
  for (const [path, kind] of folder.walk()) if (kind === 'file') folder.vfs.copy(folder.join(path), copy.join(path));
}

export const qsave = queueCommand({
  usage: '[-m TEXT] [-l FILE] [-c] [-n NAME] [-e] [-f]',
  summary: "record the queue's state in a changeset",
  help: 'With qpush --merge, this moves patches to another parent. Rebasing is simpler.',
  changes: true,
  argumentCount: [0, 0],
  options: {
    copy: flag('c', "copy the queue's folder"),
    name: text('n', 'NAME', "the copy's name"),
    empty: flag('e', 'afterwards, count no patch as applied'),
    force: flag('f', 'copy over an existing folder'),
    ...messageOptions,
  },
  async run(queue, _args, options) {
    const { ui, top, applied, lines } = queue;
    if (!top || top.name === SAVE_MARK) {
      ui.warn(top ? 'status is already saved\n' : 'save: no patches applied, exiting\n');
      return 1;
    }
    const message = trimEnd(messageFrom(ui, options), '\r\n');
    const title = message ? `hg patches: ${message}` : 'hg patches saved state';
    const state = { title, applied, lines, queueParents: await queueParents(queue) };
    await commitMark(queue, SAVE_MARK, formatSavedState(state));
    if (options.copy) copyFolder(queue, options);
    if (options.empty) queue.applied = [];
    return 0;
  },
});

async function removeSaveEntry({ repo, ui }: Queue, { rev, node, p1 }: Context): Promise<void> {
  if ([...descendants(repo, [rev])].length > 1) return ui.warn('save entry has children, leaving it alone\n');
  ui.warn(`removing save entry ${shortNode(node)}\n`);
  if (repo.parents(WORKING_REV).includes(rev)) {
    requireNoLocalChanges(repo, false);
    showCounts(repo, await cleanUpdate(repo, p1.rev));
  }
  await strip(repo, [node], {});
}

async function updateQueueRepository(queue: Queue, node: ByteString): Promise<void> {
  queue.ui.status('updating queue directory\n');
  const own = await queueRepository(queue);
  if (own) showCounts(own, await cleanUpdate(own, querySingle(own, node).rev));
  else queue.ui.warn('unable to load queue repository\n');
}

export const qrestore = queueCommand({
  usage: '[-d] [-u] REV',
  summary: 'bring back the state that qsave recorded',
  help: 'Sets the series and the applied patches.',
  changes: true,
  argumentCount: [1, 1],
  options: { delete: flag('d', 'remove that changeset'), update: flag('u', "update the queue's repository too") },
  async run(queue, [spec], options) {
    const { repo, ui } = queue;
    const entry = repo.context(resolveSymbol(repo, spec!));
    const state = parseSavedState(entry.description);
    if (!state) {
      return ui.warn('no saved patch data found\n');
    }
    ui.warn(`restoring status: ${state.title}\n`);
    queue.applied = state.applied;
    queue.lines = state.lines;
    if (options.delete) await removeSaveEntry(queue, entry);
    if (!state.queueParents) return;
    ui.warn(`saved queue repository parents: ${state.queueParents.map(shortNode).join(' ')}\n`);
    if (options.update) await updateQueueRepository(queue, state.queueParents[0]);
  },
});

/** Takes the top patch's changeset back, and merges its saved one in its place. */
async function mergeInstead(queue: Queue, saved: Queue, source: Context): Promise<void> {
  const { repo, ui } = queue;
  const { name, node } = queue.applied.pop()!;
  const { p1 } = repo.context(repo.findRev(node)!);
  const { description: message, user } = source;
  ui.warn(`patch didn't work out, merging ${name}\n`);
  showCounts(repo, await cleanUpdate(repo, p1.rev));
  await strip(repo, [node], {});
  queue.save();
  if (await mergeAndReport(repo, source.rev, false, undefined, false)) throw refuse('update returned 1');
  const rev = await commitPatch(repo, { message, user });
  const original = new PatchFile(saved, name);
  const own = new PatchFile(queue, name);
  own.write(await patchDiff(p1, repo.context(rev), diffFormatFor(ui, { wasGit: own.isGit })), original.header);
  queue.markApplied(name, rev);
}

/** Applies each patch with its saved changeset as a second parent. If it does not fit, the two are merged. */
async function mergePatches(queue: Queue, saved: Queue, patches: SeriesPatch[]): Promise<PushOutcome> {
  const { repo, ui } = queue;
  // `baseOf` tells a merged patch's parents apart by which is in the queue, so the lowest needs a mark below it.
  if (!queue.top) await commitMark(queue, MERGE_MARK, '[mq]: merge marker');
  for (const patch of patches) {
    const name = saved.find(patch.name, true);
    const entry = saved.applied.find((one) => one.name === name);
    if (patch.blockingGuards.length) {
      ui.write(queue.skipNotice(name));
      continue;
    }
    if (!entry) {
      ui.warn(`patch ${name} is not applied\n`);
      return 'unavailable';
    }
    const source = saved.revOf(entry);
    const outcome = await applyPatches(queue, [patch], { policy: 'overwrite', mergesWith: source });
    if (outcome === 'unavailable') throw refuse(`apply failed for patch ${name}`);
    if (outcome === 'rejected') await mergeInstead(queue, saved, repo.context(source));
  }
  return 'applied';
}

/** Pushes by merging with the changesets of a saved queue: the last one, unless a folder is named. Undefined if there is none. */
export function mergingPusher(queue: Queue, folderName: ByteString | undefined): Pusher | undefined {
  const { repo, ui, folder } = queue;
  if (!folderName && !lastSaveNumber(queue)) {
    ui.warn('no saved queues found, please use -n\n');
    return undefined;
  }
  const saved = new Queue(repo, repo.hg.folder(folderName || `${folder.path}.${lastSaveNumber(queue)}`));
  ui.warn(`merging with queue at: ${saved.folder.path}\n`);
  return (patches) => mergePatches(queue, saved, patches);
}
