/** What lfs and largefiles share: content named by its hash, kept beside a store. It is never sent over a network. */
import { HgError } from '../../foundation/base/errors';
import { hasScheme, localPathOf, namedPaths } from '../../foundation/config/paths';
import { Folder } from '../../foundation/vfs/folder';
import type { Peer } from '../../operations/exchange/peers/peer';
import { type Layout, readLayout } from '../../repository/layout';
import type { Repository } from '../../repository/repository';
import { writeRequirements } from '../../repository/store/format';

/** Where content is looked for: in the repository itself, and then in its default path if that is local. */
export function nearbyLayouts({ layout, ui, peerLocation }: Repository): Layout[] {
  const { host, config } = ui;
  const source = peerLocation ?? namedPaths(config, host).find(({ name }) => name === 'default')?.location;
  const isLocal = source && !hasScheme(source) && new Folder(host.vfs, localPathOf(source, host)).hasFolder('.hg');
  return isLocal ? [layout, readLayout(host.vfs, localPathOf(source, host))] : [layout];
}

export function addRequirement({ hg, store, requirements }: Layout, name: string): void {
  if (!requirements.has(name)) writeRequirements(hg, requirements.add(name), store);
}

/** Runs before a push, so that the other side never has a pointer without its content. */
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
  const from = folderOf(layout);
  const to = folderOf(target);
  for (const [name, kind] of from.has('') ? from.walk() : [])
    if (kind === 'file' && /^[\da-f/]+$/.test(name) && !to.has(name)) from.vfs.copy(from.join(name), to.join(name));
  addRequirement(target, requirement);
}
