/** `qsave` keeps a queue's state in a changeset and a copy of its folder, for `qrestore` and `qpush --merge`. */
import { trimEnd } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, shortNode, WORKING_REV } from '../../../foundation/base/types';
import { querySingle } from '../../../languages/revset/query';
import { strip } from '../../../operations/rewrite/strip';
import { requireClean, requireNoOperation } from '../../../operations/unfinished';
import { cleanUpdate, showCounts } from '../../../operations/update/update';
import type { Context } from '../../../repository/changesets/context';
import { descendants } from '../../../repository/graph/graph';
import { resolveSymbol } from '../../../repository/names/names';
import { flag, text } from '../../framework/command';
import { messageFrom, messageOptions } from '../../framework/commit-options';
import { commitPatch } from './applying';
import { type Queue, refuse } from './queue';
import { queueCommand } from './queue-command';
import { formatSavedState, parseSavedState, type SavedState } from './saved-state';
import { queueRepository } from './versioning';

/** The name in `status` of a changeset that stands on the stack but is no patch. */
const SAVE_MARK = '.hg.patches.save.line';

/** The highest N of the folders `patches.N`, or 0. */
export function lastSaveNumber({ repo: { hg }, folder }: Queue): number {
  const names = hg.vfs.list(hg.path).map(([name]) => name);
  const copies = names.filter((name) => hg.join(name).startsWith(`${folder.path}.`));
  return Math.max(0, ...copies.map((name) => Number(name.split('.').at(-1)) || 0));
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
    const message = trimEnd(messageFrom(ui, options), '\r\n');
    if (!top || top.name === SAVE_MARK) {
      ui.warn(top ? 'status is already saved\n' : 'save: no patches applied, exiting\n');
      return 1;
    }
    const title = message ? `hg patches: ${message}` : 'hg patches saved state';
    const state = { title, applied, lines, queueParents: await queueParents(queue) };
    queue.markApplied(SAVE_MARK, await commitPatch(queue.repo, { message: formatSavedState(state) }));
    if (options.copy) copyFolder(queue, options);
    if (options.empty) queue.applied = [];
    return 0;
  },
});

async function removeSaveEntry({ repo, ui }: Queue, { rev, node, p1 }: Context): Promise<void> {
  if ([...descendants(repo, [rev])].length > 1) return ui.warn('save entry has children, leaving it alone\n');
  ui.warn(`removing save entry ${shortNode(node)}\n`);
  if (repo.parents(WORKING_REV).includes(rev)) {
    requireNoOperation(repo);
    requireClean(repo);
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
