/** Shows a repository together with a bundle's changesets, which are kept in memory only. */
import { range } from '../../../foundation/base/collections';
import type { ByteString } from '../../../foundation/base/types';
import { Config } from '../../../foundation/config/config';
import { localPathOf } from '../../../foundation/config/paths';
import type { Host } from '../../../foundation/ui/host';
import { Ui } from '../../../foundation/ui/ui';
import { resolveGiven } from '../../../foundation/vfs/disk';
import { Folder } from '../../../foundation/vfs/folder';
import { OverlayVfs } from '../../../foundation/vfs/overlay-vfs';
import { findRoot, type Layout, readLayout } from '../../../repository/layout';
import { advancePhase } from '../../../repository/names/name-writes';
import { openRepository } from '../../../repository/open-repository';
import { Repository } from '../../../repository/repository';
import { createRepositoryFiles, requirementsFor } from '../../../repository/store/format';
import { beginTransaction } from '../../../repository/transactions/transaction';
import { openBundleFile, type Part } from '../bundle/container';
import { phasesToAdopt } from '../phases';
import { Receiver } from '../receiver';
import type { Peer, Wish } from './peer';

const EMPTY_ROOT = '/bundle';

/** A repository, or an empty one, as it would be with some parts applied. Nothing of that is stored. */
export async function openOverlay(
  ui: Ui,
  base: Layout | undefined,
  parts: Iterable<Part>,
  name: ByteString,
  options: { showsHidden?: boolean } = {},
  finish?: (receiver: Receiver) => void,
): Promise<Repository> {
  const vfs = new OverlayVfs(base?.root.vfs);
  if (!base) {
    const formats = requirementsFor(new Config());
    if (ui.config.value('experimental.treemanifest')) formats.add('treemanifest');
    createRepositoryFiles(new Folder(vfs, `${EMPTY_ROOT}/.hg`), formats);
  }
  const layout = readLayout(vfs, base?.root.path ?? EMPTY_ROOT);
  const whyReadOnly = `cannot change the repository while it is seen through ${name}`;

  const quiet = new Ui(ui.host, ui.output, ui.config, ui.encoding);
  quiet.isQuiet = true;
  const writable = await openRepository(quiet, layout, { whyReadOnly });
  const receiver = new Receiver(writable, beginTransaction(writable), { source: 'overlay', url: name });
  await receiver.apply(parts);
  finish?.(receiver);
  layout.store.remove('journal');
  return openRepository(ui, layout, { ...options, whyReadOnly, bundleRevs: receiver.carried.flat() });
}

/** The repository as it would be with some changesets of a peer, in the phases that they have there. */
export async function fetchIntoOverlay({ ui, layout }: Repository, peer: Peer, wish: Wish): Promise<Repository> {
  const parts = await peer.fetch(wish);
  const phases = await peer.keys('phases');
  return openOverlay(ui, layout, parts, peer.url, {}, ({ repo, transaction, oldLength }) => {
    for (const [phase, revs] of phasesToAdopt(repo, range(oldLength, repo.length), phases))
      advancePhase(repo, transaction, revs, phase);
  });
}

/** Takes `FILE`, or `bundle:REPOSITORY+FILE`. Undefined for a location that is neither. */
export async function openBundleRepository(
  ui: Ui,
  location: ByteString,
  options?: Parameters<typeof openOverlay>[4],
): Promise<Repository | undefined> {
  const { host } = ui;
  const [, parent, named] = /^bundle:(?:\/\/)?(?:([^+]*)\+)?(.*)/s.exec(location) ?? [];
  const file = named ?? location;
  if (named === undefined && ((location.includes('://') && !location.startsWith('file:')) || !isFileAt(host, location)))
    return undefined;
  const root = parent
    ? resolveGiven(host.vfs, host.cwd, parent)
    : (ui.config.value('bundle.mainreporoot') ?? findRoot(host.vfs, host.cwd));
  return openOverlay(
    ui,
    root ? readLayout(host.vfs, root) : undefined,
    (await openBundleFile(host, file)).parts,
    file,
    options,
  );
}

function isFileAt(host: Host, location: ByteString): boolean {
  const path = localPathOf(location, host);
  return !!host.vfs.stat(path) && !new Folder(host.vfs, path).hasFolder('');
}
