/** Merges a file that the merge state records, from the versions that it records. */
import { type Bytes, equalBytes } from '../../foundation/base/bytes';
import { FileError } from '../../foundation/base/errors';
import {
  asNode,
  type ByteString,
  type FileFlags,
  NULL_NODE,
  NULL_REV,
  type RepoPath,
} from '../../foundation/base/types';
import { addOnsOf } from '../../repository/add-ons';
import { Changeset } from '../../repository/changesets/context';
import type { Repository } from '../../repository/repository';
import { type MergeState, recordedVersions } from '../../repository/workdir/merge-state';
import { WorkingFiles } from '../../repository/workdir/working-files';
import type { FileSide } from './file-conflict';
import { mergeFile, type MergeOutcome } from './file-merge';

/** What the dirstate must do about a change against a deletion. */
export type FollowUp = 'forget' | 'remove' | 'get' | 'add' | 'keep';

export interface Resolution {
  /** `identical` if both sides had the same content, and nothing needed merging. */
  outcome: MergeOutcome | 'identical';
  followUp?: FollowUp;
}

/** The executable bit follows the side that changed it. Links keep the local flags. */
export function mergeFlags(repo: Repository, local: FileFlags, other: FileSide, base: FileSide): FileFlags {
  const all = local + other.flags + base.flags;
  if (!all.includes('x') || all.includes('l')) return local;
  if (base.data || local === other.flags) return local === base.flags ? other.flags : local;
  repo.ui.warn(`warning: cannot merge flags for ${base.path} without common ancestor - keeping local flags\n`);
  return local;
}

export async function resolveFile(
  repo: Repository,
  state: MergeState,
  path: RepoPath,
  show: (path: RepoPath) => ByteString,
): Promise<Resolution> {
  const record = state.conflicts.get(path)!;
  const changeset = (node = NULL_NODE) => new Changeset(repo.unfiltered, repo.unfiltered.findRev(node) ?? NULL_REV);
  const storedSide = (context: Changeset, name: RepoPath, content: Bytes | undefined): FileSide => ({
    path: name,
    data: content && addOnsOf(repo).reduce((data, addOn) => addOn.mergeInput?.(context, name, data) ?? data, content),
    flags: content ? context.flags(name) : '',
    context,
  });
  const { local: data, ...versions } = recordedVersions(repo, record);
  const other = storedSide(changeset(state.other), record.otherPath, versions.other);
  const baseNode = state.notes.get(path)?.get('ancestorlinknode');
  const base = storedSide(
    changeset(baseNode === undefined ? undefined : asNode(baseNode)),
    record.basePath,
    versions.base,
  );
  const local: FileSide = {
    path: record.localPath,
    data,
    flags: mergeFlags(repo, record.flags, other, base),
    context: changeset(state.local),
  };

  const files = new WorkingFiles(repo);
  if (repo.root.stat(path)?.kind === 'directory') throw new FileError('EISDIR', repo.root.join(path));
  if (data) files.write(path, data, local.flags);
  else files.removeFile(path);
  if (data && other.data && equalBytes(data, other.data)) {
    state.conflicts.delete(path);
    return { outcome: 'identical' };
  }
  const outcome = await mergeFile({ repo, path, local, other, base, labels: state.labels, show });
  record.isResolved = outcome !== 'unresolved';
  if (outcome === 'deleted') return { outcome, followUp: data ? 'remove' : 'forget' };
  if (!data) return { outcome, followUp: 'get' };
  if (other.data) return { outcome };
  return { outcome, followUp: local.context.has(path) ? 'keep' : 'add' };
}
