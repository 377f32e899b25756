/** Content that lives beside a store, named by its hash. Only places in the same file system are used. */
import { HgError } from '../../foundation/base/errors';
import { hasScheme, localPathOf, namedPaths } from '../../foundation/config/paths';
import type { Peer } from '../../operations/exchange/peers/peer';
import { type Layout, readLayout } from '../../repository/layout';
import type { Repository } from '../../repository/repository';
import { writeRequirements } from '../../repository/store/format';
import { Folder } from '../../foundation/vfs/folder';

/** The repository's own, and then that of its default path. */
export function nearbyLayouts({ layout, ui, peerLocation }: Repository): Layout[] {
  const { host, config } = ui;
  const source = peerLocation ?? namedPaths(config, host).find(({ name }) => name === 'default')?.location;
  const isLocal = source && !hasScheme(source) && new Folder(host.vfs, localPathOf(source, host)).hasFolder('.hg');
  return isLocal ? [layout, readLayout(host.vfs, localPathOf(source, host))] : [layout];
}

export function addRequirement({ hg, store, requirements }: Layout, name: string): void {
  if (!requirements.has(name)) writeRequirements(hg, requirements.add(name), store);
}

/** Before a push, so that the other side never has a pointer without its content. */
export function copyBlobs(
  { layout }: Repository,
  peer: Pick<Peer, 'readable'>,
  requirement: string,
  folderOf: (layout: Layout) => Folder,
): void {
  if (!layout.requirements.has(requirement)) return;
  const target = peer.readable?.layout;
  if (!target)
    throw new HgError(
      'UNSUPPORTED',
      `${requirement} content cannot be sent to a server`,
      'push with hg, or to a repository here',
    );
  const [from, to] = [folderOf(layout), folderOf(target)];
  for (const [name, kind] of from.has('') ? from.walk() : [])
    if (kind === 'file' && /^[\da-f/]+$/.test(name) && !to.has(name)) from.vfs.copy(from.join(name), to.join(name));
  addRequirement(target, requirement);
}
