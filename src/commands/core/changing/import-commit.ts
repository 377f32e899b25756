/** The two ways in which `import` commits a patch: from the working directory, or straight to the store. */
import type { HgDate } from '../../../foundation/base/date-format';
import { type ByteString, NULL_REV, type RepoPath, type Rev } from '../../../foundation/base/types';
import { exactFiles } from '../../../foundation/match/matcher';
import { commitChangeset, commitWorkingDirectory } from '../../../operations/commit/commit';
import { editCommitMessage } from '../../../operations/commit/commit-message';
import type { PatchResult } from '../../../operations/patch/apply-patch';
import { Changeset } from '../../../repository/changesets/context';
import type { SECRET } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { transact } from '../../../repository/transactions/transaction';
import { currentDate, requireUser } from '../../../repository/workdir/identity';

export interface AppliedPatch {
  parents: [Rev, Rev];
  message: ByteString;
  opensEditor: boolean;
  user: ByteString | undefined;
  date: HgDate | undefined;
  phase: typeof SECRET | undefined;
}

/** Commits only the patched files, except in a merge or an exact import, which take every change. */
export function commitFromWorkingDirectory(
  repo: Repository,
  { parents, message, opensEditor, user, date, phase }: AppliedPatch,
  paths: RepoPath[],
  { exact, partial }: { exact?: boolean; partial?: boolean },
): Promise<Rev | undefined> {
  const isMerge = parents[1] !== NULL_REV;
  const matcher = exact || isMerge ? undefined : exactFiles(paths);
  const edit = opensEditor ? `import.normal.${isMerge ? 'merge' : 'normal'}` : undefined;
  return commitWorkingDirectory(repo, { user, date, phase, message, edit, matcher, allowsEmpty: partial });
}

/** The changeset stays on its parent's branch unless one is given. */
export async function commitToStore(
  repo: Repository,
  { parents, message, opensEditor, user, date, phase }: AppliedPatch,
  files: PatchResult['files'],
  { branch, exact }: { branch?: ByteString; exact?: boolean },
): Promise<Rev | undefined> {
  const { ui } = repo;
  const parent = new Changeset(repo, parents[0]);
  const facts = {
    user: user || (await requireUser(ui)),
    date: date ?? currentDate(ui),
    extra: new Map([['branch', ui.encoding.fromLocal(branch ?? parent.branch)]]),
  };
  const paths = [...files.keys()].sort();
  const status = {
    added: paths.filter((path) => !parent.has(path)),
    modified: paths.filter((path) => files.get(path) && parent.has(path)),
    removed: paths.filter((path) => !files.get(path)),
  };
  const description = opensEditor
    ? await editCommitMessage(repo, { ...facts, description: message, status, parents: [parent] }, 'import.bypass')
    : message;
  if (!exact) repo.hg.write('last-message.txt', description);
  const read = (path: RepoPath) => files.get(path);
  return transact(repo, 'import', (transaction) =>
    commitChangeset(repo, transaction, { ...facts, parents, paths, read, description, phase }),
  );
}
