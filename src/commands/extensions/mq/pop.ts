/** Taking patches off the stack. Their changesets are stripped, and their files stay in the queue. */
import { type ByteString, type Rev, shortNode, WORKING_REV } from '../../../foundation/base/types';
import { strip } from '../../../operations/rewrite/strip';
import { Changeset } from '../../../repository/changesets/context';
import { descendants, headsOf } from '../../../repository/graph/graph';
import type { Repository } from '../../../repository/repository';
import { setParents, setState } from '../../../repository/workdir/tracking';
import { WorkingFiles } from '../../../repository/workdir/working-files';
import {
  backUp,
  type ChangeOptions,
  type ChangePolicy,
  guardedPaths,
  policyFrom,
  requireNoLocalChanges,
  requireNoOperationButMerge,
} from './local-changes';
import { type Queue, refuse } from './queue';
import type { Applied } from './series-file';
import { checkOutPins } from './subrepos';

export interface PopRequest extends ChangeOptions {
  all?: boolean;
  /** The queue is a copy that `qsave` made, so the user does not expect the working directory to change. */
  isSavedQueue?: boolean;
}

/** The patches to take off, from the lowest up. */
function patchesAbove(queue: Queue, target: ByteString | undefined, all: boolean | undefined): Applied[] {
  const { applied } = queue;
  if (all) return [...applied];
  if (!target) return applied.slice(-1);
  return applied.slice(applied.findIndex(({ name }) => name === target) + 1);
}

function appliedPatchCalled(queue: Queue, given: ByteString): ByteString {
  // An applied patch may be missing from the series.
  const name = queue.isApplied(given) ? given : queue.find(given);
  if (!queue.isApplied(name)) throw refuse(`patch ${name} is not applied`);
  return name;
}

/** Stripping the lowest patch takes all its descendants along. */
function requireStrippable(queue: Queue, patches: Applied[]): void {
  const { repo } = queue;
  const lowest = patches[0]!;
  const rev = repo.findRev(lowest.node);
  if (rev === undefined) throw refuse(`trying to pop unknown node ${shortNode(lowest.node)}`);
  const heads = headsOf(repo, [...descendants(repo, [rev])]);
  if (heads.some((head) => repo.node(head) !== patches.at(-1)!.node))
    throw refuse('popping would remove a revision not managed by this patch queue');
  queue.requireMutable(lowest, 'popping would remove a public revision');
}

/** Moves the working directory to `rev`, writing only the files that differ there. Other uncommitted changes stay. */
async function rewindTo(repo: Repository, rev: Rev, policy: ChangePolicy): Promise<void> {
  const target = new Changeset(repo, rev);
  const changes = repo.context(WORKING_REV).p1.manifest.changesTo(target.manifest);
  const paths = changes.map(({ path }) => path);
  const uncommitted = new Set(guardedPaths(repo, policy));
  const endangered = paths.filter((path) => uncommitted.has(path));
  if (policy === 'keep' && endangered.length) throw refuse('local changes found, qrefresh first');
  if (policy === 'back up') backUp(repo, endangered);

  const files = new WorkingFiles(repo);
  // Removals come first, since a file may take the place of a folder.
  for (const { path } of changes.filter(({ after }) => !after)) files.remove(path);
  for (const { path, after } of changes) {
    if (after) files.write(path, target.file(path).data(), after.flags);
    setState(repo, path, after ? { isTracked: true, inFirstParent: true } : {});
  }
  setParents(repo, rev);
  await checkOutPins(repo);
}

async function takeOff(queue: Queue, patches: Applied[], policy: ChangePolicy, isSavedQueue?: boolean): Promise<void> {
  const { repo, ui } = queue;
  const lowest = patches[0]!;
  const parents = repo.parents(WORKING_REV).map((rev) => repo.node(rev));
  const isCheckedOut = (isSavedQueue ? queue.applied : patches).some(({ node }) => parents.includes(node));
  if (isCheckedOut && isSavedQueue) ui.warn('qpop: forcing dirstate update\n');
  if (isCheckedOut && policy === 'refuse') requireNoLocalChanges(repo);
  if (isCheckedOut && policy !== 'overwrite') requireNoOperationButMerge(repo);
  requireStrippable(queue, patches);
  if (isCheckedOut) await rewindTo(repo, queue.baseOf(lowest), policy);
  for (const { name } of patches.toReversed()) ui.status(`popping ${name}\n`);
  queue.applied.splice(-patches.length);
  await strip(repo, [lowest.node], {});
  queue.save();
}

/** Pops down to the patch that `given` names, or else one or all. Resolves to the exit code. */
export async function pop(queue: Queue, given: ByteString | undefined, request: PopRequest): Promise<number> {
  const { repo, ui } = queue;
  const policy = policyFrom(repo, request);
  const target = given ? appliedPatchCalled(queue, given) : undefined;
  if (!queue.top) {
    ui.warn('no patches applied\n');
    return request.all ? 0 : 1;
  }
  const patches = patchesAbove(queue, target, request.all);
  if (!patches.length) {
    ui.warn(`qpop: ${target} is already at the top\n`);
    return 0;
  }
  await takeOff(queue, patches, policy, request.isSavedQueue);
  const top = queue.applied.at(-1);
  ui.write(top ? `now at: ${top.name}\n` : 'patch queue now empty\n');
  return 0;
}
