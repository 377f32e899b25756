/** What the command line of `clone` asks for, which an extension may carry out in another way. */
import { HgError } from '../../../foundation/base/errors';
import { basename, expandPath, normalizePath } from '../../../foundation/base/paths';
import { percentDecode } from '../../../foundation/base/strings';
import type { ByteString, NodeId } from '../../../foundation/base/types';
import { hasScheme, localPathOf } from '../../../foundation/config/paths';
import type { Ui } from '../../../foundation/ui/ui';
import { Folder } from '../../../foundation/vfs/folder';
import { namedRevisions, onlyPlace } from '../../../operations/exchange/peers/locations';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import type { Peer } from '../../../operations/exchange/peers/peer';
import { atMostOne, flag, list, text, type Values } from '../command';
import { namedRoot } from '../dispatch/environment';
import { branchOption, refuseRemoteOptions, remoteOptions } from '../remote-options';

export const CLONE_OPTIONS = {
  noupdate: flag('U', 'check nothing out'),
  updaterev: text('u', 'REV', 'what to check out'),
  rev: list('r', 'REV', 'only these changesets and their ancestors'),
  ...branchOption,
  pull: flag('', 'rebuild the store, in place of copying it'),
  uncompressed: flag('', ''),
  stream: flag('', "take the server's files as they are"),
  ...remoteOptions,
};

export type CloneValues = Values<typeof CLONE_OPTIONS>;

/** Undefined leaves it to the server. */
export function wantsStream({ stream, uncompressed, pull }: CloneValues): boolean | undefined {
  if (stream || uncompressed) return true;
  return pull ? false : stream;
}

export interface ClonePlan {
  peer: Peer;
  /** The source as it was named. */
  location: ByteString;
  /** The same as the clone's default path. */
  origin: ByteString;
  /** The same, with what followed `#`. */
  fullOrigin: ByteString;
  root: Folder;
  /** Undefined means all. */
  heads: NodeId[] | undefined;
}

function destinationFor(ui: Ui, source: ByteString, given: ByteString | undefined): Folder {
  const { host } = ui;
  const name = given ?? basename(normalizePath(percentDecode(source.replace(/^[\w+-]+:\/\/[^/]*/, ''))));
  if (given === undefined && name) ui.status(`destination directory: ${name}\n`);
  if (!name) throw new HgError('INPUT', 'empty destination path is not valid');
  if (/^https?:/.test(name)) throw new HgError('ABORT', 'cannot create new http repository');
  const root = new Folder(host.vfs, namedRoot(ui, expandPath(name, host.env)));
  if (root.has('') && !root.hasFolder('')) throw new HgError('INPUT', `destination '${name}' already exists`);
  if (root.has('') && host.vfs.list(root.path).length) throw new HgError('INPUT', `destination '${name}' is not empty`);
  return root;
}

/** A URL without its password, a bundle as it was named, or an absolute path. */
function originOf(ui: Ui, location: ByteString, peer: Peer): ByteString {
  if (peer.readable?.options.bundleRevs) return location;
  const isRemote = hasScheme(location) && !location.startsWith('file:');
  return isRemote ? location.replace(/^([^:/]+:\/\/[^:/@]*):[^/]*@/, '$1@') : localPathOf(location, ui.host);
}

export async function planClone(ui: Ui, [source, destination]: ByteString[], options: CloneValues): Promise<ClonePlan> {
  refuseRemoteOptions(options);
  atMostOne(options, 'noupdate', 'updaterev');
  const place = onlyPlace(ui, 'clone', source);
  const { location, branch } = place;
  const peer = await openPeer(ui, location);
  const names = await namedRevisions(place, options, undefined, () => peer.branchHeads());
  const root = destinationFor(ui, location, destination);
  const heads: NodeId[] = [];
  for (const name of names) heads.push(await peer.lookup(name));
  return {
    peer,
    location,
    origin: originOf(ui, location, peer),
    fullOrigin: originOf(ui, branch ? `${location}#${branch}` : location, peer),
    root,
    heads: heads.length ? heads : undefined,
  };
}
