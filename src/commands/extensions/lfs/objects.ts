/** Content lies under its SHA-256 in `store/lfs/objects`, in the user's cache, and where `lfs.url` says. */
import { sha256 } from '@noble/hashes/sha2.js';
import { type Bytes, toHex } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import { localPathOf } from '../../../foundation/config/paths';
import { Folder } from '../../../foundation/vfs/folder';
import type { Layout } from '../../../repository/layout';
import type { Repository } from '../../../repository/repository';
import { copyBlob, localSourceOf, userCacheOf } from '../blob-stores';
import { extensionSetting } from '../settings';

export const objectsOf = ({ store }: Layout) => store.folder('lfs/objects');
const nameOf = (oid: ByteString) => `${oid.slice(0, 2)}/${oid.slice(2)}`;

/** The folder that `lfs.url` names, if it names one. */
export function remoteFolderOf({ ui }: Repository): Folder | undefined {
  const url = extensionSetting(ui.config, 'lfs.url');
  return url?.startsWith('file:') ? new Folder(ui.host.vfs, localPathOf(url, ui.host)) : undefined;
}

/** What is found elsewhere is kept here too, unless the repository is only being viewed. */
export function readObject(repo: Repository, oid: ByteString): Bytes | undefined {
  const { ui, layout, options } = repo;
  const name = nameOf(oid);
  const own = objectsOf(layout);
  const cache = userCacheOf(ui, 'lfs');
  const source = localSourceOf(repo);
  const folder = [own, cache, remoteFolderOf(repo), source && objectsOf(source)].find((one) => one?.has(name));
  if (!folder) return undefined;
  const data = folder.read(name)!;
  if (folder !== own && toHex(sha256(data)) !== oid)
    throw new HgError('ABORT', `detected corrupt lfs object: ${oid}`, 'run hg verify');
  ui.note(`lfs: found ${oid} in the ${folder === cache ? 'usercache' : 'local lfs store'}\n`);
  if (!options.whyReadOnly && !options.toleratesDamage)
    for (const keeper of [own, cache]) copyBlob(folder, keeper, name);
  return data;
}

/** Returns its SHA-256. */
export function writeObject({ ui, layout }: Repository, data: Bytes): ByteString {
  const oid = toHex(sha256(data));
  const cache = userCacheOf(ui, 'lfs');
  objectsOf(layout).write(nameOf(oid), data);
  if (cache && !cache.has(nameOf(oid))) ui.note(`lfs: adding ${oid} to the usercache\n`);
  copyBlob(objectsOf(layout), cache, nameOf(oid));
  return oid;
}

export function sendObject(repo: Repository, oid: ByteString, target: Folder): void {
  if (target.has(nameOf(oid))) return;
  const data = readObject(repo, oid);
  if (!data) throw new HgError('ABORT', `lfs object ${oid} is not here, and cannot be sent`);
  target.write(nameOf(oid), data);
}
