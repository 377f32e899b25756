import { fromText } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import type { RemoteTree } from '../../foundation/vfs/static/mounted-vfs';
import { openPlainTree } from '../../foundation/vfs/static/plain-tree';
import { openPublishedTree } from '../../foundation/vfs/static/published-tree';

export { MountedVfs } from '../../foundation/vfs/static/mounted-vfs';

export async function openRemoteTree(url: string): Promise<RemoteTree> {
  const published = await openPublishedTree(url);
  if (published) return published;
  const tree = openPlainTree(url);
  if (!tree.open('requires') && !tree.open('00changelog.i'))
    throw new HgError(
      'NO_REPOSITORY',
      `there is no repository at ${fromText(url)}`,
      'some hosts do not serve names that start with a dot',
    );
  return tree;
}
