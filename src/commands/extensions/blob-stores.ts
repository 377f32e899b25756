/** What lfs and largefiles share: content named by its hash, kept beside a store. It is never sent over a network. */
import { HgError } from '../../foundation/base/errors';
import { expandPath, joinPath } from '../../foundation/base/paths';
import type { ByteString } from '../../foundation/base/types';
import { hasScheme, localPathOf, namedPaths } from '../../foundation/config/paths';
import type { Ui } from '../../foundation/ui/ui';
import { resolveGiven } from '../../foundation/vfs/disk';
import { Folder } from '../../foundation/vfs/folder';
import type { Peer } from '../../operations/exchange/peers/peer';
import { type Layout, readLayout } from '../../repository/layout';
import type { Repository } from '../../repository/repository';
import { writeRequirements } from '../../repository/store/format';
import { extensionSetting } from './settings';

/** The repository that this one was last pulled from, or else its default path, if that is local. */
export function localSourceOf({ ui, peerLocation }: Repository): Layout | undefined {
  const { host, config } = ui;
  const source = peerLocation ?? namedPaths(config, host).find(({ name }) => name === 'default')?.location;
  if (!source || (hasScheme(source) && !source.startsWith('file:'))) return undefined;
  const path = localPathOf(source, host);
  return new Folder(host.vfs, path).hasFolder('.hg') ? readLayout(host.vfs, path) : undefined;
}

/** The folder in which all of a user's repositories share content. Undefined for a user without a home. */
export function userCacheOf({ config, host }: Ui, name: 'largefiles' | 'lfs'): Folder | undefined {
  const { vfs, env, cwd } = host;
  const key = `${name}.usercache` as const;
  const setting = extensionSetting(config, key);
  const base = config.section(name).get('usercache')?.base ?? cwd;
  if (setting) return new Folder(vfs, resolveGiven(vfs, base, expandPath(setting, env)));
  const caches = env.XDG_CACHE_HOME || (env.HOME && joinPath(env.HOME, '.cache'));
  return caches ? new Folder(vfs, joinPath(caches, name)) : undefined;
}

export function copyBlob(from: Folder, to: Folder | undefined, name: ByteString): void {
  if (to && !to.has(name)) from.vfs.copy(from.join(name), to.join(name));
}

/** Content is sent before the changesets, so that the other side never has a pointer without it. */
export function requireLocalTarget(peer: Pick<Peer, 'readable'>, kind: string): Repository {
  if (peer.readable) return peer.readable;
  throw new HgError(
    'UNSUPPORTED',
    `${kind} content cannot be sent to a server`,
    'push with hg, or to a repository here',
  );
}

export function addRequirement({ hg, store, requirements }: Layout, name: string): void {
  if (!requirements.has(name)) writeRequirements(hg, requirements.add(name), store);
}
