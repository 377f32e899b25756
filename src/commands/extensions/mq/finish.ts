/** Taking patches out of the series: applied ones leave ordinary changesets behind. */
import { ascending } from '../../../foundation/base/collections';
import { type ByteString, type Rev, shortNode } from '../../../foundation/base/types';
import { advancePhase } from '../../../repository/names/name-writes';
import { newCommitPhase, phaseOf } from '../../../repository/names/phases';
import { transact } from '../../../repository/transactions/transaction';
import { extensionSetting } from '../settings';
import { DEFAULT_DESCRIPTIONS } from './applying';
import { type Queue, refuse } from './queue';
import type { Applied } from './series-file';
import { forgetPatches } from './versioning';

export async function deletePatches(queue: Queue, names: ByteString[], keepsFiles?: boolean): Promise<void> {
  if (!keepsFiles) await forgetPatches(queue, names);
  for (const name of names) {
    if (!keepsFiles) queue.folder.remove(queue.pathOf(name));
    if (queue.lineOf(name) >= 0) queue.lines.splice(queue.lineOf(name), 1);
  }
}

/** The patches of the changesets, which must be the lowest applied ones. */
export function patchesToFinish(queue: Queue, revs: Rev[]): Applied[] {
  const { repo, ui, applied } = queue;
  return revs.toSorted(ascending).map((rev, at) => {
    const patch = applied[at];
    if (!patch || rev < queue.revOf(applied[0]!)) throw refuse(`revision ${rev} is not managed`);
    if (patch.node !== repo.node(rev)) throw refuse(`cannot delete revision ${rev} above applied patches`);
    const { description } = repo.context(rev);
    if (Object.values(DEFAULT_DESCRIPTIONS).some((describe) => describe(patch.name) === description))
      ui.status(`patch ${patch.name} finalized without changeset message\n`);
    return patch;
  });
}

/** Forgets the lowest applied patches. */
export async function releasePatches(queue: Queue, patches: Applied[], keepsFiles?: boolean): Promise<void> {
  const unlisted = patches.filter(({ name }) => queue.lineOf(name) < 0);
  await deletePatches(
    queue,
    patches.map(({ name }) => name),
    keepsFiles,
  );
  for (const { node, name } of unlisted.toReversed())
    queue.ui.warn(`revision ${shortNode(node)} refers to unknown patches: ${name}\n`);
  queue.applied.splice(0, patches.length);
}

/** With `mq.secret`, the changesets also get the phase of new ones, unless they stand on a more private one. */
export async function finishPatches(queue: Queue, revs: Rev[]): Promise<void> {
  const { repo, ui } = queue;
  await releasePatches(queue, patchesToFinish(queue, revs));
  if (!revs.length || !extensionSetting(ui.config, 'mq.secret')) return;
  const lowest = repo.context(Math.min(...revs));
  const phase = newCommitPhase(repo);
  if (phaseOf(repo, lowest.rev) > phase && phaseOf(repo, lowest.p1.rev) <= phase)
    await transact(repo, 'qfinish', (transaction) => advancePhase(repo, transaction, revs, phase));
}
