import type { RemoteTree } from '../../foundation/vfs/static/mounted-vfs';
import { openPlainTree } from '../../foundation/vfs/static/plain-tree';
import { baseOfSite, fetchIndex } from '../../foundation/vfs/static/site-index';
import { type Version1Index, Version1Tree } from '../../foundation/vfs/static/version-1-tree';
import type { SiteIndex } from './site/format';

export { MountedVfs } from '../../foundation/vfs/static/mounted-vfs';

export async function openRemoteTree(url: string): Promise<RemoteTree> {
  const base = baseOfSite(url);
  const index = await fetchIndex(base);
  if (!index) return openPlainTree(url);
  if (index.hgwasm === 1) return new Version1Tree(base, index as Version1Index);
  return (await import('./site/site-tree')).openSiteTree(base, index as SiteIndex);
}
