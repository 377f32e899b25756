/** What a repository's folder on disk held when it was last loaded or written. The format is in docs/storage.md. */
import { fromText, toText } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import type { Folder } from '../../../foundation/vfs/folder';

const ORIGIN_FILE = '.hg/hgwasm-origin';
const VERSION = 1;

export type Stamp = [size: number, mtime: number];

export interface Origin {
  files: Map<ByteString, Stamp>;
  /** What browsers can neither see nor write: `x` for an executable, `l` and the target for a symlink. */
  flags: Map<ByteString, ByteString>;
}

/** The record is of no use outside this browser, so saving and writing back leave it out. */
export function isOriginFile(path: ByteString): boolean {
  return `/${path}`.endsWith(`/${ORIGIN_FILE}`);
}

export function flagsOf(root: Folder, path: ByteString): ByteString {
  const stat = root.stat(path);
  if (stat?.kind === 'symlink') return `l${root.vfs.readLink(root.join(path))}`;
  return stat?.kind === 'file' && stat.mode & 0o100 ? 'x' : '';
}

export function writeOrigin(root: Folder, { files, flags }: Origin): void {
  root.write(ORIGIN_FILE, fromText(JSON.stringify({ version: VERSION, files: [...files], flags: [...flags] })));
}

export function readOrigin(root: Folder): Origin | undefined {
  if (!root.has(ORIGIN_FILE)) return undefined;
  const { version, files, flags } = JSON.parse(toText(root.readString(ORIGIN_FILE))) as {
    version: number;
    files: [ByteString, Stamp][];
    flags: [ByteString, ByteString][];
  };
  if (version !== VERSION)
    throw new HgError('UNSUPPORTED', `${ORIGIN_FILE} has version ${version}, which needs a newer hgwasm`);
  return { files: new Map(files), flags: new Map(flags) };
}

/** Right after a load, the stored files have the sizes and times of those on disk. */
export function recordOrigin(root: Folder): void {
  const origin: Origin = { files: new Map(), flags: new Map() };
  for (const [path, kind] of root.walk()) {
    const { size, mtime } = root.stat(path)!;
    const flags = flagsOf(root, path);
    if (kind === 'file' && !isOriginFile(path)) origin.files.set(path, [size, mtime]);
    if (flags) origin.flags.set(path, flags);
  }
  writeOrigin(root, origin);
}
