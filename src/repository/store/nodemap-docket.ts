/**
 * `NAME.n`, the docket, points at a persistent nodemap, `NAME-UID.nd`. It has a big-endian header, then the uid and the
 * node of the last revision that the nodemap covers.
 */
import {
  type Bytes,
  concatBytes,
  fromHex,
  randomHex,
  toBytes,
  toByteString,
  toHex,
  viewOf,
} from '../../foundation/base/bytes';
import { asNode, type ByteString, type NodeId, NULL_REV, type Rev } from '../../foundation/base/types';
import type { Nodemap, StoredTrie } from '../../foundation/kernel/nodemap';
import type { Folder } from '../../foundation/vfs/folder';
import { NODE_SIZE, type RevlogIndex } from './revlog-index';

/** Where each field starts. The first two have a byte each, and the others eight. */
const HEADER = { version: 0, uidLength: 1, tip: 2, dataLength: 10, unusedLength: 18, nodeLength: 26 };
const HEADER_SIZE = 34;
const VERSION = 1;
/** Readers catch up with a nodemap that is behind, so a large one is not rewritten for every revision. */
const REVISIONS_PER_TOLERATED_LAG = 1000;

interface Docket {
  uid: ByteString;
  tip: Rev;
  tipNode: NodeId;
  dataLength: number;
}

/** Undefined if the file is absent, cut short or of another version. */
function readDocket(folder: Folder, name: ByteString): Docket | undefined {
  const bytes = folder.read(`${name}.n`);
  if (!bytes || bytes.length <= HEADER_SIZE || bytes[HEADER.version] !== VERSION) return undefined;
  const view = viewOf(bytes);
  const uidEnd = HEADER_SIZE + view.getUint8(HEADER.uidLength);
  return {
    uid: toByteString(bytes.subarray(HEADER_SIZE, uidEnd)),
    tip: Number(view.getBigUint64(HEADER.tip)),
    tipNode: asNode(toHex(bytes.subarray(uidEnd, uidEnd + NODE_SIZE))),
    dataLength: Number(view.getBigUint64(HEADER.dataLength)),
  };
}

function formatDocket({ uid, tip, tipNode, dataLength }: Docket): Bytes {
  const header = new Uint8Array(HEADER_SIZE);
  const view = viewOf(header);
  view.setUint8(HEADER.version, VERSION);
  view.setUint8(HEADER.uidLength, uid.length);
  view.setBigUint64(HEADER.tip, BigInt(tip));
  view.setBigUint64(HEADER.dataLength, BigInt(dataLength));
  view.setBigUint64(HEADER.unusedLength, 0n);
  view.setBigUint64(HEADER.nodeLength, BigInt(NODE_SIZE));
  return concatBytes([header, toBytes(uid), fromHex(tipNode)]);
}

/** Undefined for a uid that could lead out of the store. */
function dataFileName(name: ByteString, { uid }: Docket): ByteString | undefined {
  return /^[\w-]*$/.test(uid) ? `${name}-${uid}.nd` : undefined;
}

/** Undefined if the files are absent, cut short, or describe another history. They may lag behind the index. */
export function readStoredTrie(folder: Folder, name: ByteString, index: RevlogIndex): StoredTrie | undefined {
  const docket = readDocket(folder, name);
  if (!docket?.dataLength || docket.tip >= index.length || index.node(docket.tip) !== docket.tipNode) return undefined;
  const file = dataFileName(name, docket);
  const data = file === undefined ? undefined : folder.read(file);
  if (!data || data.length < docket.dataLength) return undefined;
  return { data: data.subarray(0, docket.dataLength), count: docket.tip + 1 };
}

/** Replaces the stored nodemap, unless it is only a little behind. */
export function updateStoredTrie(folder: Folder, name: ByteString, index: RevlogIndex, nodemap: Nodemap): void {
  const old = readDocket(folder, name);
  const tip = index.length - 1;
  const lag = tip - (old?.tip ?? NULL_REV);
  if (lag >= 0 && lag <= index.length / REVISIONS_PER_TOLERATED_LAG) return;
  const data = nodemap.serialize();
  const docket = { uid: randomHex(4), tip, tipNode: index.node(tip), dataLength: data.length };
  folder.write(dataFileName(name, docket)!, data);
  folder.write(`${name}.n`, formatDocket(docket));
  const oldFile = old && dataFileName(name, old);
  if (oldFile) folder.remove(oldFile);
}
