/** Bringing the queue up to date after a rebase. */
import type { ByteString, Rev } from '../../../foundation/base/types';
import { finishPatches } from './finish';
import { importChangesets } from './import-changesets';
import { PatchFile } from './patch-file';
import type { Queue } from './queue';
import { nameOn } from './series-file';

/** Each rebased patch is written anew from its copy. One without a copy leaves the series, as do all but the highest of a collapse. */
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
  const dropped = new Set<ByteString>();
  for (const { name, rev, git } of moved.toReversed()) {
    const copy = copies.get(rev);
    if (copy === undefined || queue.applied.some(({ node }) => node === repo.node(copy))) {
      dropped.add(name);
      continue;
    }
    ui.note(`updating mq patch ${name} to ${copy}:${repo.context(copy).shortName}\n`);
    await importChangesets(queue, [copy], { name, git });
  }
  queue.lines = lines.filter((line) => !dropped.has(nameOn(line)));
  queue.save();
}
