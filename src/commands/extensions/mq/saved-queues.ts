/** `qsave` keeps a queue's state in a changeset and a copy of its folder, for `qrestore` and `qpush --merge`. */
import { trimEnd } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, type Rev, shortNode, WORKING_REV } from '../../../foundation/base/types';
import { filesWhere } from '../../../foundation/match/matcher';
import { querySingle } from '../../../languages/revset/query';
import { strip } from '../../../operations/rewrite/strip';
import { mergeAndReport } from '../../../operations/update/branch-merge';
import { cleanUpdate, showCounts } from '../../../operations/update/update';
import type { Context } from '../../../repository/changesets/context';
import { descendants } from '../../../repository/graph/graph';
import { setParents, setState } from '../../../repository/workdir/tracking';
import { flag, text } from '../../framework/command';
import { messageFrom, messageOptions } from '../../framework/commit-options';
import { applyPatchFile, commitOptionsOf, commitPatch } from './applying';
import { diffOptionsFor, diffText, PatchFile } from './patch-file';
import type { Pusher } from './push';
import { Queue, refuse } from './queue';
import { queueCommand } from './queue-command';
import { formatSavedState, parseSavedState, type SavedState } from './saved-state';
import { queueRepository } from './versioning';

/** The names that `status` has for two kinds of empty changesets, which stand on the stack but are no patches. */
const SAVE_MARK = '.hg.patches.save.line';
const MERGE_MARK = '.hg.patches.merge.marker';
const NO_FILES = filesWhere(() => false);

/** The highest N of the folders `patches.N`, or 0. */
function lastSaveNumber({ repo: { hg }, folder }: Queue): number {
  const names = hg.vfs.list(hg.path).map(([name]) => name);
  const copies = names.filter((name) => hg.join(name).startsWith(`${folder.path}.`));
  return Math.max(0, ...copies.map((name) => Number(name.split('.').at(-1)) || 0));
}

async function commitMark(queue: Queue, name: ByteString, message: ByteString): Promise<void> {
  queue.markApplied(name, await commitPatch(queue.repo, { message, matcher: NO_FILES }));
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
  if (repo.parents(WORKING_REV).includes(rev)) await cleanUpdate(repo, p1.rev);
  await strip(repo, [node], {});
}

/** Resolves to the exit code. */
async function updateQueueRepository(queue: Queue, node: ByteString): Promise<number> {
  queue.ui.status('updating queue directory\n');
  const own = await queueRepository(queue);
  if (!own) {
    queue.ui.warn('unable to load queue repository\n');
    return 1;
  }
  showCounts(own, await cleanUpdate(own, querySingle(own, node).rev));
  return 0;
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
    const entry = querySingle(repo, spec);
    const state = parseSavedState(entry.description);
    if (!state) {
      ui.warn('no saved patch data found\n');
      return 1;
    }
    ui.warn(`restoring status: ${state.title}\n`);
    queue.applied = state.applied;
    queue.lines = state.lines;
    if (options.delete) await removeSaveEntry(queue, entry);
    if (!state.queueParents) return 0;
    ui.warn(`saved queue repository parents: ${state.queueParents.map(shortNode).join(' ')}\n`);
    return options.update ? updateQueueRepository(queue, state.queueParents[0]) : 0;
  },
});

/** Applies the patch. Unless it is empty, its saved changeset becomes a second parent. If it does not fit, the two are merged. */
async function mergeOne(queue: Queue, saved: Queue, name: ByteString, source: Rev): Promise<void> {
  const { repo, ui } = queue;
  const patch = new PatchFile(saved, name);
  const { p1 } = repo.context(WORKING_REV);
  ui.status(`applying ${name}\n`);
  const { paths, isWhole } = await applyPatchFile(repo, patch);
  if (isWhole) {
    for (const path of paths)
      setState(repo, path, {
        isTracked: repo.root.has(path),
        inFirstParent: p1.has(path),
        isMerged: repo.root.has(path),
      });
    if (patch.diff) setParents(repo, p1.rev, source);
  } else {
    ui.warn(`patch failed, rejects left in working directory\npatch didn't work out, merging ${name}\n`);
    showCounts(repo, await cleanUpdate(repo, p1.rev));
    if (await mergeAndReport(repo, source, false, undefined, false)) throw refuse('update returned 1');
  }
  const { description: message, user } = repo.context(source);
  const rev = await commitPatch(repo, isWhole ? commitOptionsOf(patch, repo) : { message, user });
  queue.markApplied(name, rev);
  if (isWhole) return;
  const own = new PatchFile(queue, name);
  const sides: [Context, Context] = [p1, repo.context(rev)];
  own.diff = diffText(...sides, await diffOptionsFor(queue, sides, { wasGit: patch.isGit }));
  own.write();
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
  return {
    async begin() {
      // `baseOf` tells a merged patch's parents apart by which is in the queue, so the lowest needs a mark below it.
      if (!queue.top) await commitMark(queue, MERGE_MARK, '[mq]: merge marker');
    },
    async pushOne(name) {
      const patch = saved.applied.find((one) => one.name === name);
      if (!patch) {
        ui.warn(`patch ${name} is not applied\n`);
        return 'unavailable';
      }
      await mergeOne(queue, saved, name, saved.revOf(patch));
      return 'applied';
    },
  };
}
