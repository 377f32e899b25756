/** Pushing and popping patches. */
import { parseDate } from '../../../foundation/base/date-parse';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, type Rev, shortNode, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { type CommitOptions, commitWorkingDirectory } from '../../../operations/commit/commit';
import { applyPatch, type PatchResult } from '../../../operations/patch/apply-patch';
import { writePatched } from '../../../operations/patch/write-patched';
import { strip } from '../../../operations/rewrite/strip';
import { requireNoOperation } from '../../../operations/unfinished';
import { hasChanges } from '../../../operations/update/update';
import { otherChangesIn, prepareAddOns } from '../../../repository/add-ons';
import { Changeset } from '../../../repository/changesets/context';
import { pinsOf } from '../../../repository/changesets/subrepo-pins';
import { descendants } from '../../../repository/graph/graph';
import { DRAFT, phaseOf, PUBLIC, SECRET } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { forgetUndo } from '../../../repository/transactions/transaction';
import { pathShower } from '../../../repository/workdir/path-display';
import { setParents, setState } from '../../../repository/workdir/tracking';
import { backupName, backupPathOf, WorkingFiles } from '../../../repository/workdir/working-files';
import { PatchFile } from './patch-file';
import { type Applied, type Queue, refuse } from './queue';

/** What to do about uncommitted changes: refuse, overwrite them, or leave those that no patch touches. */
export interface ChangePolicy {
  force?: boolean;
  noBackup?: boolean;
  keepChanges?: boolean;
}

export function localChanges(repo: Repository) {
  const working = repo.context(WORKING_REV);
  return working.statusSince(working.p1, ALL_FILES, {});
}

export function requireNoLocalChanges(repo: Repository, advice = ', qrefresh first'): void {
  requireNoOperation(repo);
  if (hasChanges(localChanges(repo))) throw refuse(`local changes found${advice}`);
  if (otherChangesIn(repo).length) throw refuse(`local changed subrepos found${advice}`);
}

export function requireAtTop({ top, repo }: Queue): void {
  if (top && repo.context(WORKING_REV).p1.node !== top.node) throw refuse('working directory revision is not qtip');
}

/** The changeset is never left out for being empty. */
export async function commitPatch(repo: Repository, options: CommitOptions): Promise<Rev> {
  const phase = options.phase ?? (repo.ui.config.boolean('mq', 'secret') ? SECRET : undefined);
  const rev = await commitWorkingDirectory(repo, {
    ...options,
    phase: phase && Math.max(phase, DRAFT),
    allowsEmpty: true,
    isForced: true,
  });
  // Taking back the commit alone would leave the queue naming a changeset that is gone.
  forgetUndo(repo);
  return rev!;
}

export function backUp(repo: Repository, paths: RepoPath[]): void {
  const show = pathShower(repo, true);
  for (const path of paths.toSorted().filter((one) => repo.root.has(one))) {
    const backup = backupPathOf(repo, path);
    repo.ui.note(`saving current version of ${show(path)} as ${show(backupName(repo, backup))}\n`);
    repo.root.vfs.copy(repo.root.join(path), backup);
  }
}

export const changedPaths = ({ modified, added, removed, deleted }: ReturnType<typeof localChanges>) => [
  ...modified,
  ...added,
  ...removed,
  ...deleted,
];

/** Subrepositories follow a `.hgsubstate` that a patch or a pop has written. */
export async function syncSubrepos(repo: Repository, paths: Iterable<RepoPath>): Promise<void> {
  if (![...paths].includes('.hgsubstate') || !pinsOf(repo.context(WORKING_REV)).size) return;
  const [{ subreposOf }, { checkOut }] = await Promise.all([
    import('../subrepos/subrepo'),
    import('../subrepos/merge'),
  ]);
  await prepareAddOns(repo);
  for (const subrepo of subreposOf(repo.context(WORKING_REV))) await checkOut(subrepo, false);
}

/** Applies a diff to the working directory. `isWhole` is false if any of it was rejected. */
export async function patchWorkingDirectory(
  repo: Repository,
  diff: ByteString,
  check?: (paths: RepoPath[]) => void,
): Promise<{ paths: RepoPath[]; isWhole: boolean }> {
  const { ui } = repo;
  let result: PatchResult | undefined;
  try {
    result = applyPatch(repo.context(WORKING_REV), diff, { strip: 1, prefix: '' });
  } catch (error) {
    if (!(error instanceof HgError)) throw error;
    ui.note(`${error.message}\n`);
  }
  const paths = [...(result?.files.keys() ?? [])];
  check?.(paths);
  if (result) writePatched(repo, result);
  await syncSubrepos(repo, paths);
  const isWhole = !!result && !result.rejects.size;
  if (result && !isWhole) ui.note('patch failed to apply\n');
  if (!isWhole && !ui.isVerbose) ui.warn('patch failed, unable to continue (try -v)\n');
  return { paths, isWhole };
}

export function commitOptionsOf(patch: PatchFile, { ui }: Repository): CommitOptions {
  const date = patch.field('Date');
  return {
    message: patch.description || `imported patch ${patch.name}`,
    user: patch.field('User'),
    date: date ? parseDate(date, ui.host.now()) : undefined,
  };
}

export function resolvePolicy({ ui }: Repository, policy: ChangePolicy & { exact?: boolean }): ChangePolicy {
  if (policy.force && policy.keepChanges) throw refuse('cannot use both --force and --keep-changes');
  return {
    ...policy,
    keepChanges: policy.keepChanges || (!policy.force && !policy.exact && ui.config.boolean('mq', 'keepchanges')),
  };
}

/** Gives the files that the popped patches touched their earlier content. */
async function restoreFiles(
  repo: Repository,
  target: Changeset,
  local: Set<RepoPath>,
  policy: ChangePolicy,
): Promise<void> {
  const changes = repo.context(WORKING_REV).p1.manifest.changesTo(target.manifest);
  const touched = changes.map(({ path }) => path).filter((path) => local.has(path));
  if (touched.length && policy.keepChanges) throw refuse('local changes found, qrefresh first');
  if (policy.force && !policy.noBackup) backUp(repo, touched);
  const files = new WorkingFiles(repo);
  for (const { path } of changes.filter(({ after }) => !after)) files.remove(path);
  for (const { path, after } of changes) {
    if (after) files.write(path, target.file(path).data(), after.flags);
    setState(repo, path, after ? { isTracked: true, inFirstParent: true } : {});
  }
  setParents(repo, target.rev);
  await syncSubrepos(
    repo,
    changes.map(({ path }) => path),
  );
}

export function requireMutable(queue: Queue, patch: Applied, verb: string): void {
  if (phaseOf(queue.repo, queue.revOf(patch)) === PUBLIC) throw refuse(verb, "see 'hg help phases' for details");
}

export async function pop(
  queue: Queue,
  given: ByteString | undefined,
  request: ChangePolicy & { all?: boolean; leavesFiles?: boolean },
): Promise<number> {
  const { repo, ui, applied } = queue;
  const policy = resolvePolicy(repo, request);
  const name = given && (queue.isApplied(given) ? given : queue.find(given));
  if (name && !queue.isApplied(name)) throw refuse(`patch ${name} is not applied`);
  if (!queue.top) {
    ui.warn('no patches applied\n');
    return Number(!request.all);
  }
  const start = request.all ? 0 : name ? applied.findIndex((patch) => patch.name === name) + 1 : applied.length - 1;
  const popped = applied.slice(start);
  if (!popped.length) return (ui.warn(`qpop: ${name} is already at the top\n`), 0);
  const parents = repo.parents(WORKING_REV).map((rev) => repo.node(rev));
  const updates = popped.some(({ node }) => parents.includes(node));
  if (updates && request.leavesFiles) ui.warn('qpop: forcing dirstate update\n');
  if (updates && !policy.force && !policy.keepChanges) requireNoLocalChanges(repo);
  if (repo.findRev(popped[0]!.node) === undefined)
    throw refuse(`trying to pop unknown node ${shortNode(popped[0]!.node)}`);
  const doomed = [...descendants(repo, [queue.revOf(popped[0]!)])];
  if (doomed.some((rev) => !popped.some(({ node }) => node === repo.node(rev))))
    throw refuse('popping would remove a revision not managed by this patch queue');
  requireMutable(queue, popped[0]!, 'popping would remove a public revision');
  if (updates) {
    const status = localChanges(repo);
    if (status.deleted.length) throw refuse('deletions found between repo revs');
    await restoreFiles(repo, new Changeset(repo, queue.baseOf(popped[0]!)), new Set(changedPaths(status)), policy);
  }
  for (const patch of popped.toReversed()) ui.status(`popping ${patch.name}\n`);
  applied.length = start;
  await strip(repo, [popped[0]!.node], {});
  queue.save();
  ui.write(applied.length ? `now at: ${applied.at(-1)!.name}\n` : 'patch queue now empty\n');
  return 0;
}
