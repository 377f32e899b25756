/** On Windows and macOS two names that differ only in case are one file, and the second would overwrite the first. */
import { decodeUtf8 } from './bytes';
import { parentFolders } from './paths';
import type { ByteString } from './types';

/** macOS also takes a letter with its accent and the two written apart as the same. */
export const foldCase = (path: ByteString): string => (decodeUtf8(path) ?? path).normalize('NFD').toLowerCase();

/** Describes the first two of the files that such a disk could not hold together. */
export function findCaseCollision(paths: readonly ByteString[]): ByteString | undefined {
  const byFolded = new Map<string, ByteString>();
  for (const path of paths) {
    const folded = foldCase(path);
    const other = byFolded.get(folded);
    if (other !== undefined) return `case-folding collision between ${path} and ${other}`;
    byFolded.set(folded, path);
  }
  for (const path of paths) {
    for (const folder of parentFolders(path)) {
      const file = byFolded.get(foldCase(folder));
      if (file !== undefined && file !== folder)
        return `case-folding collision between ${file} and directory of ${path}`;
    }
  }
  return undefined;
}
