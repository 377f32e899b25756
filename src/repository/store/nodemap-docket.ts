/**
 * `NAME.n` points at a persistent nodemap, `NAME-UID.nd`: version (1 byte, always 1), length of the uid (1), then the
 * tip's revision, the data's length, its unused bytes and the node's length (8 each), the uid and the tip's node.
 */
import { toByteString, toHex, viewOf } from '../../foundation/base/bytes';
import type { ByteString } from '../../foundation/base/types';
import type { StoredTrie } from '../../foundation/kernel/nodemap';
import type { Folder } from '../../foundation/vfs/folder';
import type { RevlogIndex } from './revlog-index';

export const DOCKET_HEADER = 34;

export function nodemapFileName(name: ByteString, docket: Uint8Array): ByteString {
  return `${name}-${toByteString(docket.subarray(DOCKET_HEADER, DOCKET_HEADER + docket[1]!))}.nd`;
}

/** Undefined if the files are absent, cut short, or describe another history. They may lag behind the index. */
export function readStoredTrie(folder: Folder, name: ByteString, index: RevlogIndex): StoredTrie | undefined {
  const docket = folder.read(`${name}.n`);
  if (!docket || docket.length < DOCKET_HEADER || docket[0] !== 1) return undefined;
  const [tip, length] = [2, 10].map((at) => Number(viewOf(docket).getBigUint64(at))) as [number, number];
  const tipNode = toHex(docket.subarray(DOCKET_HEADER + docket[1]!).subarray(0, 20));
  if (tip >= index.length || index.node(tip) !== tipNode) return undefined;
  const file = nodemapFileName(name, docket);
  const data = /^[\w-]+\.nd$/.test(file) ? folder.read(file) : undefined;
  return data && length > 0 && data.length >= length ? { data: data.subarray(0, length), count: tip + 1 } : undefined;
}
