/** On Windows and macOS two names that differ only in case are one file, and the second would overwrite the first. */
import { decodeUtf8 } from './bytes';
import { parentFolders } from './paths';
import type { ByteString } from './types';

/** Also normalizes accents, as macOS treats a precomposed `é` and an `e` with a combining accent as the same. */
export const foldCase = (path: ByteString): string => (decodeUtf8(path) ?? path).normalize('NFD').toLowerCase();

/** A message about the first two paths that would collide on such a disk, if any would. */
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
