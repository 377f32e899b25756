/** Makes one changeset of what lies between a base and a later state, as amending and folding do. */
import { equalBytes } from '../../foundation/base/bytes';
import { type ByteString, NULL_REV, type RepoPath } from '../../foundation/base/types';
import { Changeset, Context } from '../../repository/changesets/context';
import type { Copies } from '../../repository/changesets/copies';
import type { NewChangeset, NewFile } from '../../repository/changesets/create-changeset';
import { emptyStatus } from '../../repository/changesets/status';
import { Repository } from '../../repository/repository';
import { editCommitMessage, type MessageForm } from '../commit/commit-message';

/** Leaves out the paths that end up as in the base. `stateOf` gives a file's final version. */
export function combinedFiles(
  base: Changeset,
  paths: Iterable<RepoPath>,
  stateOf: (path: RepoPath) => NewFile | undefined,
): Pick<NewChangeset, 'paths' | 'read'> {
  const isAsInBase = (path: RepoPath) => {
    const file = stateOf(path);
    const original = base.findFile(path);
    if (!file || !original) return !file && !original;
    return file.flags === base.flags(path) && equalBytes(file.data, original.data());
  };
  return { paths: [...new Set(paths)].filter((path) => !isAsInBase(path)), read: stateOf };
}

export function fileIn(context: Context, path: RepoPath, copies: Copies): NewFile | undefined {
  return context.has(path)
    ? { data: context.file(path).data(), flags: context.flags(path), copiedFrom: copies.get(path) }
    : undefined;
}

/** Opens the editor on the description of a changeset that is not made from the working directory. */
export function editDescription(repo: Repository, change: NewChangeset, form: MessageForm): Promise<ByteString> {
  const parents = change.parents.filter((rev, at) => !at || rev !== NULL_REV).map((rev) => repo.context(rev));
  const kindOf = (path: RepoPath) => {
    if (!change.read(path)) return 'removed';
    return parents.some((parent) => parent.has(path)) ? 'modified' : 'added';
  };
  const status = emptyStatus();
  for (const path of change.paths.toSorted()) status[kindOf(path)].push(path);
  return editCommitMessage(repo, { ...change, status, parents }, form);
}
