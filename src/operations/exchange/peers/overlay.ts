/** Shows a repository together with a bundle's changesets, which are kept in memory only. */
import { range } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import { Config } from '../../../foundation/config/config';
import { localPathOf } from '../../../foundation/config/paths';
import { Ui } from '../../../foundation/ui/ui';
import { Folder } from '../../../foundation/vfs/folder';
import { OverlayVfs } from '../../../foundation/vfs/overlay-vfs';
import { type Layout, readLayout } from '../../../repository/layout';
import { advancePhase } from '../../../repository/names/name-writes';
import { DRAFT, PUBLIC } from '../../../repository/names/phases';
import { parseOverlayLocation } from '../../../repository/overlay-location';
import { loadTreesFor } from '../../../repository/store/trees/load';
import { openRepository } from '../../../repository/open-repository';
import { Repository } from '../../../repository/repository';
import { createRepositoryFiles, requirementsFor } from '../../../repository/store/format';
import { beginTransaction } from '../../../repository/transactions/transaction';
import { type Bundle, openBundleFile, type Part } from '../bundle/container';
import { changegroupPart } from '../make-changegroup';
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

/** A bundle that serves as a repository gives only its changesets, as drafts. A stream serves only by itself. */
function* changesetsOf({ parts }: Bundle, base: Layout | undefined): Generator<Part> {
  let isFound = false;
  for (const part of parts) {
    if (part.name !== 'changegroup' && part.name !== 'stream1' && (base || part.name !== 'stream2')) continue;
    isFound = true;
    yield { ...part, params: { ...part.params, targetphase: String(DRAFT) } };
  }
  if (!isFound) throw new HgError('ABORT', 'No changegroups found');
}

/** A changegroup of what another repository has beyond `base`. These changesets take the phases of their parents. */
async function partsOfUnion(ui: Ui, base: Layout | undefined, location: ByteString): Promise<Part[]> {
  const { host } = ui;
  const layout = readLayout(host.vfs, localPathOf(location, host), location);
  const other = await openRepository(ui, layout, { showsHidden: true });
  const own = base && (await openRepository(ui, base, { showsHidden: true }));
  const revs = [...other.revs()].filter((rev) => own?.findRev(other.node(rev)) === undefined);
  await loadTreesFor(other.store);
  const part = changegroupPart(other, revs, '03');
  part.params.targetphase = String(PUBLIC);
  return [part];
}

/** Undefined for a location that names neither a bundle nor a union. */
export async function openBundleRepository(
  ui: Ui,
  location: ByteString,
  options?: Parameters<typeof openOverlay>[4],
): Promise<Repository | undefined> {
  const { host } = ui;
  const overlay = parseOverlayLocation(host, location, ui.config.value('bundle.mainreporoot'));
  if (!overlay) return undefined;
  const { isUnion, added } = overlay;
  const base = overlay.base ? readLayout(host.vfs, overlay.base) : undefined;
  const parts = isUnion ? await partsOfUnion(ui, base, added) : changesetsOf(await openBundleFile(host, added), base);
  return openOverlay(ui, base, parts, added, options);
}
