/** Replaces a changeset with one that has the same files and another record of copies. */
import { NULL_REV, WORKING_REV } from '../../foundation/base/types';
import { ALL_FILES, exactFiles } from '../../foundation/match/matcher';
import { Changeset } from '../../repository/changesets/context';
import { type Copies, pathCopies } from '../../repository/changesets/copies';
import { dirstateOf } from '../../repository/dirstate/dirstate';
import { isAdded } from '../../repository/dirstate/dirstate-entry';
import { phaseOf } from '../../repository/names/phases';
import { transact } from '../../repository/transactions/transaction';
import { setCopySource, setParents } from '../../repository/workdir/tracking';
import { commitChangeset } from '../commit/commit';
import { fileIn } from './combine';
import { retire } from './retire';

/** An uncommitted copy stays one only if it is a new file. It is traced past a copy that has lost its record. */
function moveWorkingDirectory(old: Changeset, created: Changeset): void {
  const { repo } = old;
  const pending = repo.context(WORKING_REV).pendingCopies();
  const traced = pathCopies(created, old, exactFiles(old.statusSince(created, ALL_FILES, {}).modified));
  setParents(repo, created.rev);
  for (const [path, given] of pending) {
    const source = pending.get(given) ?? traced.get(given) ?? given;
    const isKept = created.has(source) && isAdded(dirstateOf(repo).entries.get(path)!);
    setCopySource(repo, path, isKept ? source : undefined);
  }
}

export async function replaceCopies(old: Changeset, copies: Copies, operation: string): Promise<void> {
  const { repo, p1 } = old;
  const { modified, added, removed } = old.statusSince(p1, ALL_FILES, {});
  repo.ui.note('resolving manifests\n');
  for (const path of removed) repo.ui.note(`removing ${path}\n`);
  for (const path of [...modified, ...added].sort()) repo.ui.note(`getting ${path}\n`);
  const rev = await transact(repo, 'commit', (transaction) =>
    commitChangeset(repo, transaction, {
      parents: [p1.rev, NULL_REV],
      paths: [...new Set([...modified, ...added, ...removed, ...copies.keys()])],
      read: (path) => fileIn(old, path, copies),
      user: old.user,
      date: old.date,
      description: old.description,
      extra: new Map([...old.extra, ['amend_source', old.node]]),
      phase: phaseOf(repo, old.rev),
    }),
  );
  if (repo.context(WORKING_REV).p1.rev === old.rev) moveWorkingDirectory(old, new Changeset(repo, rev));
  await retire(repo, operation, [{ old: [old.node], successors: [repo.node(rev)] }]);
}
