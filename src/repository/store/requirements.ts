/** `.hg/requires` lists the formats in use, one a line. With `share-safe` the store's are in `store/requires`. */
import { HgError } from '../../foundation/base/errors';
import { splitLines } from '../../foundation/base/strings';
import type { Folder } from '../../foundation/vfs/folder';

export const ZSTD = 'revlog-compression-zstd';
/** Other chunks are valid in such a store too. */
export const UNCOMPRESSED = 'exp-compression-none';

const SUPPORTED = new Set(
  [
    ['revlogv1', 'generaldelta', 'sparserevlog', ZSTD, 'exp-compression-zstd', UNCOMPRESSED, 'persistent-nodemap'],
    ['store', 'fncache', 'dotencode', 'share-safe', 'shared', 'relshared', 'bookmarksinstore'],
    ['largefiles', 'lfs', 'exp-sparse', 'treemanifest'],
    ['dirstate-v2', 'dirstate-tracked-key-v1', 'internal-phase', 'internal-phase-2', 'exp-archived-phase'],
  ].flat(),
);

export function readRequirements(folder: Folder): string[] {
  const lines = splitLines(folder.readString('requires'));
  if (lines.some((line) => !/^[a-zA-Z\d]/.test(line))) throw new HgError('UNSUPPORTED', '.hg/requires file is corrupt');
  requireSupported(lines);
  return lines;
}

export const isSupported = (name: string): boolean => SUPPORTED.has(name);

export function requireSupported(names: string[]): void {
  const unknown = names.filter((name) => !isSupported(name)).sort();
  if (!unknown.length) return;
  throw new HgError(
    'UNSUPPORTED',
    `repository requires features unknown to this Mercurial: ${unknown.join(' ')}`,
    'see https://mercurial-scm.org/wiki/MissingRequirement for more information',
  );
}

export function usesZstd(requirements: ReadonlySet<string>): boolean {
  return requirements.has(ZSTD) || requirements.has('exp-compression-zstd');
}
