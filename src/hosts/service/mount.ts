import type { RemoteTree } from '../../foundation/vfs/static/mounted-vfs';
import { openPlainTree } from '../../foundation/vfs/static/plain-tree';
import { openPublishedTree } from '../../foundation/vfs/static/published-tree';

export { MountedVfs } from '../../foundation/vfs/static/mounted-vfs';

export async function openRemoteTree(url: string): Promise<RemoteTree> {
  return (await openPublishedTree(url)) ?? openPlainTree(url);
}
