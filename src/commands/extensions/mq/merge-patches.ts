/** `qpush --merge`: pushing by merging with the changesets of a queue that `qsave` kept. */
import type { ByteString } from '../../../foundation/base/types';
import { strip } from '../../../operations/rewrite/strip';
import { mergeAndReport } from '../../../operations/update/branch-merge';
import { cleanUpdate, showCounts } from '../../../operations/update/update';
import type { Context } from '../../../repository/changesets/context';
import { type ApplyOptions, applyPatches, type PushOutcome } from './apply-patches';
import { commitPatch } from './applying';
import { diffFormatFor, patchDiff } from './patch-diffs';
import { PatchFile } from './patch-file';
import type { Pusher } from './push';
import type { SeriesPatch } from './push-plan';
import { Queue, refuse } from './queue';
import { lastSaveNumber } from './saved-queues';

/** The name in `status` of a changeset that stands on the stack but is no patch. */
const MERGE_MARK = '.hg.patches.merge.marker';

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
  if (await mergeAndReport(repo, source.rev, false, [], false)) throw refuse('update returned 1');
  const rev = await commitPatch(repo, { message, user });
  const original = new PatchFile(saved, name);
  const own = new PatchFile(queue, name);
  own.write(await patchDiff(p1, repo.context(rev), diffFormatFor(ui, { wasGit: () => own.isGit })), original.header);
  queue.markApplied(name, rev);
}

/** Applies each patch with its saved changeset as a second parent. If it does not fit, the two are merged. */
async function mergePatches(
  queue: Queue,
  saved: Queue,
  patches: SeriesPatch[],
  { patched }: ApplyOptions,
): Promise<PushOutcome> {
  const { repo, ui } = queue;
  // `baseOf` tells a merged patch's parents apart by which is in the queue, so the lowest needs a mark below it.
  if (!queue.top)
    queue.applied.push({
      name: MERGE_MARK,
      node: repo.node(await commitPatch(repo, { message: '[mq]: merge marker' })),
    });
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
    const outcome = await applyPatches(queue, [patch], { policy: 'overwrite', patched, mergesWith: source });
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
  return (_queue, patches, options) => mergePatches(queue, saved, patches, options);
}
