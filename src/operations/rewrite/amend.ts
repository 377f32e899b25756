/** Replaces the working directory's parent with a changeset that has the uncommitted changes too. */
import { formatRawDate } from '../../foundation/base/date-format';
import { type NodeId, type RepoPath, type Rev, WORKING_REV } from '../../foundation/base/types';
import { ALL_FILES } from '../../foundation/match/matcher';
import { Changeset, Context } from '../../repository/changesets/context';
import { type Copies, pathCopies, recordedCopies } from '../../repository/changesets/copies';
import { cleanDescription, type NewChangeset } from '../../repository/changesets/create-changeset';
import type { Transaction } from '../../repository/names/name-writes';
import { newCommitPhase, phaseOf } from '../../repository/names/phases';
import { Repository } from '../../repository/repository';
import { transact } from '../../repository/transactions/transaction';
import { MergeState, requireResolved } from '../../repository/workdir/merge-state';
import { setParents, setState } from '../../repository/workdir/tracking';
import { commitChangeset, type CommitOptions } from '../commit/commit';
import { combinedFiles, editDescription, fileIn } from './combine';
import { hidesReplaced, retire } from './retire';
import { backupTopic, stripWhereSafe } from './strip';

export interface AmendOptions extends CommitOptions {
  /** Whether a new date alone is no reason to amend. */
  ignoresDate?: boolean;
}

function amendedFiles(
  old: Changeset,
  working: Context,
  amended: Set<RepoPath>,
  contents: CommitOptions['contents'],
): Pick<NewChangeset, 'paths' | 'read'> {
  const isMerge = old.parents.length > 1;
  const own = isMerge ? old.p1.manifest.changesTo(old.manifest).map(({ path }) => path) : old.changedFiles;
  // Once any file is amended, the working directory gives the sources of all, also of those that are left out.
  const copies: Copies = amended.size
    ? new Map(old.parents.flatMap((parent) => [...pathCopies(parent, working)]))
    : recordedCopies(old);
  const read = (path: RepoPath) => {
    const file = fileIn(amended.has(path) ? working : old, path, copies);
    return file && { ...file, data: contents?.get(path) ?? file.data };
  };
  const changed = combinedFiles(old.p1, amended, read).paths;
  return { paths: [...own.filter((path) => !amended.has(path)), ...changed], read };
}

/** Whether the description, user, date and extras would stay as they are. */
function keepsDetails(
  old: Changeset,
  change: NewChangeset,
  extra: NewChangeset['extra'],
  ignoresDate: boolean,
): boolean {
  return (
    cleanDescription(change.description) === old.description &&
    change.user === old.user &&
    (ignoresDate || formatRawDate(change.date) === formatRawDate(old.date)) &&
    [...extra].every(([key, value]) => old.extra.get(key) === value)
  );
}

/** Adds the new version, and makes it the working directory's parent. Undefined if it would be the same. */
async function commitAmended(
  repo: Repository,
  transaction: Transaction,
  options: AmendOptions,
): Promise<Rev | undefined> {
  const { ui } = repo;
  const working = repo.context(WORKING_REV);
  const old = working.p1;
  requireResolved(MergeState.read(repo));
  const { modified, added, removed } = working.statusSince(old, options.matcher ?? ALL_FILES, {});
  const amended = new Set([...modified, ...added, ...removed]);
  if (!amended.size) ui.note(`copying changeset ${old.shortName} to ${old.p1.shortName}\n`);
  const extra = new Map([...old.extra, ...working.extra, ...(options.extra ?? [])]);
  const change: NewChangeset = {
    ...amendedFiles(old, working, amended, options.contents),
    parents: [old.p1.rev, old.p2.rev],
    user: options.user || old.user,
    date: options.date ?? old.date,
    description: options.message || old.description,
    extra: new Map([...extra, ['amend_source', old.node]]),
    phase: options.phase ?? phaseOf(repo, old.rev),
  };
  if (options.edit) change.description = await editDescription(repo, change, options.edit);
  repo.hg.write('last-message.txt', change.description);
  if (!amended.size && keepsDetails(old, change, extra, !!options.ignoresDate)) return undefined;
  const rev = await commitChangeset(repo, transaction, change);
  // The old phase outweighs the setting, but a wrong value is still refused.
  newCommitPhase(repo);
  const created = repo.context(rev);
  for (const path of amended) setState(repo, path, created.has(path) ? { isTracked: true, inFirstParent: true } : {});
  setParents(repo, rev);
  return rev;
}

/** Returns the new changeset's node, or undefined if it would be the same. `prepare` runs inside the transaction. */
export async function amend(repo: Repository, prepare: () => AmendOptions): Promise<NodeId | undefined> {
  const { rev: oldRev, node: old, shortName } = repo.context(WORKING_REV).p1;
  repo.ui.note(`amending changeset ${shortName}\n`);
  const keepsOld = hidesReplaced(repo);
  const node = await transact(repo, 'amend', async (transaction) => {
    const rev = await commitAmended(repo, transaction, prepare());
    if (rev === undefined) return undefined;
    const replacements = keepsOld ? [{ old: [old], successors: [repo.node(rev)] }] : [];
    await retire(repo, 'amend', replacements, new Map([[oldRev, rev]]));
    return repo.node(rev);
  });
  if (node === undefined) return undefined;
  MergeState.clear(repo);
  // A strip cannot be rolled back, so it waits until the new changeset is safe.
  if (!keepsOld) await stripWhereSafe(repo, [old], backupTopic(repo, 'amend'));
  return node;
}
