/** Opens the kind of peer that a location names: a server, a static host, a bundle file or a folder. */
import { hasCode, HgError } from '../../../foundation/base/errors';
import { relativePath } from '../../../foundation/base/paths';
import { splitOnce } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { hidePassword, localPathOf } from '../../../foundation/config/paths';
import { Ui } from '../../../foundation/ui/ui';
import { configFiles, findRoot, readLayout } from '../../../repository/layout';
import { openRepository, uiForPeer } from '../../../repository/open-repository';
import { Repository } from '../../../repository/repository';
import { HttpPeer } from './http-peer';
import { HttpWire } from './http-wire';
import { LocalPeer } from './local-peer';
import { LOCATION_REWRITER } from './location-rewriter';
import { openBundleRepository } from './overlay';
import type { Peer } from './peer';
import { openStaticPeer } from './static-peer';

async function openHttpPeer(ui: Ui, url: ByteString): Promise<Peer> {
  if (url.includes('?')) throw new HgError('INPUT', `unsupported URL component: "${splitOnce(url, '?')[1]}"`);
  try {
    return new HttpPeer(ui, hidePassword(url), await HttpWire.connect(ui, url));
  } catch (error) {
    if (!hasCode(error, 'NO_REPOSITORY')) throw error;
    // If the address is no static repository either, the wire protocol's error is the more useful one.
    const peer = await openStaticPeer(ui, url).catch((second: unknown) => {
      throw hasCode(second, 'NO_REPOSITORY', 'REMOTE', 'UNSUPPORTED') ? error : second;
    });
    ui.note('(falling back to static-http)\n');
    return peer;
  }
}

/** Names the repository that the bundle builds on, unless that is the current folder. */
function bundleUrl({ host }: Ui, location: ByteString, own: Repository | undefined): ByteString {
  if (location.startsWith('union:')) return location;
  const name = location.replace(/^(bundle|file):(\/\/)?/, '');
  const root = own?.root.path ?? findRoot(host.vfs, host.cwd);
  if (!root || root === host.cwd || /^bundle:.*\+/.test(location)) return `bundle:${name}`;
  return `bundle:${root.startsWith(`${host.cwd}/`) ? relativePath(host.cwd, root) : root}+${name}`;
}

/** `own` is the repository that a bundle file builds on. */
export async function openPeer(ui: Ui, given: ByteString, own?: Repository): Promise<Peer> {
  const location = LOCATION_REWRITER.of(ui.host)(ui, given);
  if (own) own.peerLocation = location;
  if (/^https?:/.test(location)) return openHttpPeer(ui, location);
  if (/^static-https?:/.test(location)) return openStaticPeer(ui, location);
  if (location.startsWith('ssh:')) {
    const cause = ui.host.runShell ? 'hgwasm has no SSH client' : 'a browser cannot open SSH connections';
    throw new HgError(
      'UNSUPPORTED',
      `cannot reach ${hidePassword(location)}: ${cause}`,
      'use an http(s) address, or exchange bundle files',
    );
  }
  const bundleUi = uiForPeer(ui, []);
  if (own) bundleUi.config.set('bundle', 'mainreporoot', own.root.path);
  // Pulling from a bundle leaves its changesets as drafts.
  bundleUi.config.set('phases', 'publish', 'False');
  const overlay = await openBundleRepository(bundleUi, location);
  if (overlay) return new LocalPeer(overlay, bundleUrl(ui, location, own));
  if (/^\w+:\/\//.test(location) && !location.startsWith('file:'))
    throw new HgError('NO_REPOSITORY', `repository ${hidePassword(location)} not found`);
  const layout = readLayout(
    ui.host.vfs,
    localPathOf(location, ui.host),
    location.replace(/^file:(\/\/(localhost)?)?/, ''),
  );
  return new LocalPeer(
    await openRepository(uiForPeer(ui, configFiles(layout)), layout, { isServed: true }),
    `file:${layout.root.path}`,
  );
}
