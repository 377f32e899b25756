/** Locations that name a repository with more changesets on top: `FILE`, `bundle:[BASE+]FILE` and `union:[BASE+]OTHER`. */
import type { ByteString } from '../foundation/base/types';
import { localPathOf } from '../foundation/config/paths';
import type { Host } from '../foundation/ui/host';
import { resolveGiven } from '../foundation/vfs/disk';
import { Folder } from '../foundation/vfs/folder';
import { findRoot } from './layout';

export interface OverlayLocation {
  isUnion: boolean;
  /** The root of the repository below. Undefined if there is none. */
  base: ByteString | undefined;
  /** The bundle, or the other repository. */
  added: ByteString;
}

function isFileAt(host: Host, location: ByteString): boolean {
  if (location.includes('://') && !location.startsWith('file:')) return false;
  const path = localPathOf(location, host);
  return !!host.vfs.stat(path) && !new Folder(host.vfs, path).hasFolder('');
}

/** Undefined for any other location. Unless one is named, the base is `usualBase` or the current repository. */
export function parseOverlayLocation(
  host: Host,
  location: ByteString,
  usualBase?: ByteString,
): OverlayLocation | undefined {
  const { vfs, cwd } = host;
  const [, scheme, named, added = location] = /^(bundle|union):(?:\/\/)?(?:([^+]*)\+)?(.*)/s.exec(location) ?? [];
  if (!scheme && !isFileAt(host, location)) return undefined;
  const base = named ? resolveGiven(vfs, cwd, named) : (usualBase ?? findRoot(vfs, cwd));
  return { isUnion: scheme === 'union', base, added };
}
