/** Starts a clone from a bundle that the server lists, which may be on another host. */
import { hexDigest } from '../../foundation/base/digests';
import { HgError } from '../../foundation/base/errors';
import { piecesOf } from '../../foundation/codec/byte-reader';
import { hidePassword } from '../../foundation/config/paths';
import { Ui } from '../../foundation/ui/ui';
import { Repository } from '../../repository/repository';
import { type Bundle, readBundle } from './bundle/container';
import { chooseBundle, type ListedBundle } from './clone-bundles-manifest';
import { HttpClient } from './peers/http-client';
import type { Peer } from './peers/peer';
import { receive } from './receiver';

async function download(ui: Ui, { url, digests }: ListedBundle): Promise<Bundle> {
  const content = await new HttpClient(ui, url).download();
  for (const [algorithm, expected] of digests) {
    const found = await hexDigest(algorithm, piecesOf(content));
    if (found !== expected)
      throw new HgError(
        'SECURITY',
        `file with digest ${expected} expected, but ${found} found for ${content.size} bytes`,
      );
  }
  return readBundle(piecesOf(content), hidePassword(url));
}

export async function applyCloneBundle(repo: Repository, peer: Peer, wantsStream?: boolean): Promise<void> {
  const { ui } = repo;
  const manifest = ui.config.value('ui.clonebundles') ? await peer.cloneBundles?.() : undefined;
  if (!manifest) return;
  const entry = chooseBundle(manifest, ui.config.value('ui.clonebundleprefers'), wantsStream);
  if (!entry)
    return ui.warn(
      'no compatible clone bundles available on server; falling back to regular clone\n(you may want to report this to the server operator)\n',
    );
  const { url } = entry;
  ui.status(`applying clone bundle from ${hidePassword(url)}\n`);
  try {
    const { parts } = await download(ui, entry);
    await receive(repo, { source: 'clonebundles', url: hidePassword(url) }, (receiver) => receiver.apply(parts));
    ui.status('finished applying clone bundle\n');
  } catch (error) {
    if (!(error instanceof HgError) || error.code === 'SECURITY') throw error;
    ui.warn(`error fetching bundle: ${error.message}\n`);
    if (!ui.config.value('ui.clonebundlefallback'))
      throw new HgError(
        'ABORT',
        'error applying bundle',
        'if this error persists, tell the operator of the server, or use --config ui.clonebundles=false',
      );
    ui.warn('falling back to normal clone\n');
  }
}
