/** A patch meets working files as they lie on disk, without the filters of `[encode]` and `[decode]`. */
import { type Bytes, equalBytes, toBytes, toByteString } from '../../foundation/base/bytes';
import type { RepoPath } from '../../foundation/base/types';
import type { ParsedHunk } from '../../foundation/diff/hunk-parser';
import { addOnsOf } from '../../repository/add-ons';
import type { Repository } from '../../repository/repository';
import { encodeForStore } from '../../repository/workdir/filters';
import { hunksFit } from './patch-text';

export function readAsIs({ root }: Repository, path: RepoPath): Bytes {
  const { vfs } = root;
  return root.stat(path)?.kind === 'symlink' ? toBytes(vfs.readLink(root.join(path))) : vfs.read(root.join(path));
}

/** Takes out what extensions put in, such as keywords. Hunks that fit only the stored form get that, where hg rejects them. */
export function formForHunks(
  repo: Repository,
  path: RepoPath,
  onDisk: Bytes,
  hunks: ParsedHunk[],
): { data: Bytes; isEncoded: boolean } {
  const bare = addOnsOf(repo).reduce((data, addOn) => addOn.toStore?.(path, data) ?? data, onDisk);
  const stored = onDisk.length ? encodeForStore(repo, path, onDisk) : bare;
  const fits = (data: Bytes) => hunksFit(repo.ui, toByteString(data), hunks);
  const isEncoded = !equalBytes(bare, stored) && !fits(bare) && fits(stored);
  return { data: isEncoded ? stored : bare, isEncoded };
}
