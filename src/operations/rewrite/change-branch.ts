/** Replaces a line of changesets with ones on another named branch. */
import { ascending } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../foundation/base/types';
import { ALL_FILES } from '../../foundation/match/matcher';
import { Changeset } from '../../repository/changesets/context';
import { pathCopies } from '../../repository/changesets/copies';
import { rootsOf } from '../../repository/graph/graph';
import { branchesOf } from '../../repository/names/branches';
import type { Transaction } from '../../repository/names/name-writes';
import { phaseOf } from '../../repository/names/phases';
import { obsoleteRevs } from '../../repository/obsolescence/obsolescence';
import type { Repository } from '../../repository/repository';
import { transact } from '../../repository/transactions/transaction';
import { commitChangeset } from '../commit/commit';
import { mergeInto, showCounts } from '../update/update';
import { requireRewritable } from './checks';
import { fileIn } from './combine';
import { retire } from './retire';

function checkChangeable(repo: Repository, revs: Rev[], name: ByteString, isForced: boolean): void {
  if (!revs.length) throw new HgError('INPUT', 'empty revision set');
  if (revs.includes(WORKING_REV)) throw new HgError('INPUT', 'cannot change branch in middle of a stack');
  const [root = NULL_REV, otherRoot] = rootsOf(repo, revs);
  if (otherRoot !== undefined) throw new HgError('INPUT', 'cannot change branch of non-linear revisions');
  requireRewritable(repo, revs, 'change branch of');
  const continuesBranch = repo.context(root).parents.some(({ branch }) => branch === name);
  if (!isForced && !continuesBranch && branchesOf(repo).has(name))
    throw new HgError('INPUT', 'a branch of the same name already exists');
  if (revs.some((rev) => obsoleteRevs(repo).has(rev)))
    throw new HgError('INPUT', 'cannot change branch of a obsolete changeset');
}

function commitOnBranch(old: Changeset, transaction: Transaction, name: ByteString, newRevs: Map<Rev, Rev>) {
  const { repo, p1 } = old;
  const [first = NULL_REV, second = NULL_REV] = old.parents.map(({ rev }) => newRevs.get(rev) ?? rev);
  const copies = pathCopies(p1, old, ALL_FILES);
  return commitChangeset(repo, transaction, {
    parents: [first, second],
    paths: old.changedFiles,
    read: (path) => fileIn(old, path, copies),
    user: old.user,
    date: old.date,
    description: old.description,
    extra: new Map([...old.extra, ['branch_change', old.node], ['branch', repo.ui.encoding.fromLocal(name)]]),
    phase: phaseOf(repo, old.rev),
  });
}

/** The working directory must be clean. */
export async function changeBranch(repo: Repository, given: Rev[], name: ByteString, isForced: boolean): Promise<void> {
  const revs = given.toSorted(ascending);
  checkChangeable(repo, revs, name, isForced);
  const newRevs = new Map<Rev, Rev>();
  await transact(repo, 'branches', async (transaction) => {
    for (const old of revs.map((rev) => new Changeset(repo, rev)))
      if (old.branch !== name) newRevs.set(old.rev, await commitOnBranch(old, transaction, name, newRevs));
  });
  const target = newRevs.get(repo.context(WORKING_REV).p1.rev);
  if (target !== undefined) {
    const counts = await mergeInto(repo, target, {});
    if (counts.updated + counts.removed) showCounts(repo, counts);
  }
  repo.ui.status(`changed branch on ${newRevs.size} changesets\n`);
  const replacements = Array.from(newRevs, ([old, rev]) => ({ old: [repo.node(old)], successors: [repo.node(rev)] }));
  await retire(repo, 'branch-change', replacements);
}
