/** A share is a `.hg` folder whose `sharedpath` names the one with the store. */
import { relativePath } from '../../foundation/base/paths';
import type { ByteString } from '../../foundation/base/types';
import type { Repository } from '../../repository/repository';
import { OF_WORKING_DIRECTORY } from '../../repository/store/format';
import { nativePath } from '../../foundation/vfs/disk';
import type { Folder } from '../../foundation/vfs/folder';

export interface ShareOptions {
  isRelative?: boolean;
  sharesBookmarks?: boolean;
  defaultPath?: ByteString;
}

export const SHARE_MARKS = ['shared', 'relshared'];

export function createShare(
  { layout }: Repository,
  root: Folder,
  { isRelative, sharesBookmarks, defaultPath }: ShareOptions,
): void {
  const hg = root.folder('.hg');
  // With `share-safe` the store's formats are read from the store.
  const isSafe = layout.requirements.has('share-safe');
  const inherited = [...layout.requirements].filter((name) => !isSafe || OF_WORKING_DIRECTORY.has(name));
  const requirements = [...new Set([...inherited, isRelative ? 'relshared' : 'shared'])].sort();
  const sharedPath = isRelative ? relativePath(hg.path, layout.source.path) : nativePath(hg.vfs, layout.source.path);
  hg.vfs.mkdir(hg.join('wcache'));
  hg.write('requires', requirements.map((name) => `${name}\n`).join(''));
  hg.write('sharedpath', sharedPath);
  if (sharesBookmarks) hg.write('shared', 'bookmarks\n');
  if (defaultPath) hg.write('hgrc', `[paths]\ndefault = ${defaultPath}\n`);
}
