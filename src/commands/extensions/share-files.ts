/** A share is a `.hg` folder whose `sharedpath` names the one with the store. */
import { HgError } from '../../foundation/base/errors';
import { relativePath } from '../../foundation/base/paths';
import type { ByteString } from '../../foundation/base/types';
import type { Repository } from '../../repository/repository';
import { OF_WORKING_DIRECTORY, requirementsFor } from '../../repository/store/format';
import { nativePath } from '../../foundation/vfs/disk';
import type { Folder } from '../../foundation/vfs/folder';

export interface ShareOptions {
  isRelative?: boolean;
  sharesBookmarks?: boolean;
  defaultPath?: ByteString;
}

export const SHARE_MARKS = ['shared', 'relshared'];

export function createShare(
  { layout, ui }: Repository,
  root: Folder,
  { isRelative, sharesBookmarks, defaultPath }: ShareOptions,
): void {
  if (!layout.requirements.has('store'))
    throw new HgError(
      'ABORT',
      "cannot create shared repository as source was created with 'format.usestore' config disabled",
    );
  const hg = root.folder('.hg');
  // With `share-safe` the store's formats are read from the store.
  const isSafe = layout.requirements.has('share-safe');
  const inherited = [...layout.requirements].filter((name) => !isSafe || OF_WORKING_DIRECTORY.has(name));
  const own = [...requirementsFor(ui.config)].filter((name) => name.startsWith('dirstate'));
  const requirements = [...new Set([...inherited, ...own, isRelative ? 'relshared' : 'shared'])].sort();
  const sharedPath = isRelative ? relativePath(hg.path, layout.source.path) : nativePath(hg.vfs, layout.source.path);
  hg.vfs.mkdir(hg.join('wcache'));
  hg.write('requires', requirements.map((name) => `${name}\n`).join(''));
  hg.write('sharedpath', sharedPath);
  if (sharesBookmarks) hg.write('shared', 'bookmarks\n');
  if (defaultPath) hg.write('hgrc', `[paths]\ndefault = ${defaultPath}\n`);
}
