import { diffOptionsFor, diffText, PatchFile } from './patch-file';
import type { Queue } from './queue';

/**
 * Brings the queue up to date after a strip or a rebase. A patch whose changeset was rebased is written anew from the copy.
 * One whose changeset is gone becomes unapplied, and so do all above it.
 */
export async function followRewrite(queue: Queue): Promise<void> {
  const { repo, applied } = queue;
  for (const [at, entry] of applied.entries()) {
    if (repo.findRev(entry.node) !== undefined) continue;
    const rev = [...repo.revs()].findLast((one) => repo.context(one).extra.get('rebase_source') === entry.node);
    if (rev === undefined) {
      applied.length = at;
      break;
    }
    const copy = repo.context(rev);
    const patch = new PatchFile(queue, entry.name);
    patch.diff = diffText(copy.p1, copy, await diffOptionsFor(queue, [copy.p1, copy], { wasGit: patch.isGit }));
    patch.setField('Parent', copy.p1.node);
    patch.write();
    entry.node = copy.node;
  }
  queue.save();
}
