/** Bringing the queue up to date after a rebase. */
import type { Rev } from '../../../foundation/base/types';
import { finishPatches } from './finish';
import { importChangesets } from './import-changesets';
import { PatchFile } from './patch-file';
import type { Queue } from './queue';
import { nameOn } from './series-file';

/** Each rebased patch is written anew from its copy. One without a copy leaves the series. */
export async function followRebase(queue: Queue, copies: ReadonlyMap<Rev, Rev | undefined>): Promise<void> {
  const { repo, ui } = queue;
  const lines = [...queue.lines];
  const applied = queue.applied.map((patch) => ({ name: patch.name, rev: queue.revOf(patch) }));
  const moved = applied
    .filter(({ rev }) => copies.has(rev))
    .map((patch) => ({ ...patch, git: new PatchFile(queue, patch.name).isGit }));
  if (!moved.length) return;
  await finishPatches(
    queue,
    moved.map(({ rev }) => rev),
  );
  for (const { name, rev, git } of moved.toReversed()) {
    const copy = copies.get(rev);
    if (copy === undefined) continue;
    ui.note(`updating mq patch ${name} to ${copy}:${repo.context(copy).shortName}\n`);
    await importChangesets(queue, [copy], { name, git });
  }
  const skipped = moved.filter(({ rev }) => copies.get(rev) === undefined).map(({ name }) => name);
  queue.lines = lines.filter((line) => !skipped.includes(nameOn(line)));
  queue.save();
}
