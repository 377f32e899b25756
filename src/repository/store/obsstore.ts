/**
 * `store/obsstore` is a version byte and then markers, big-endian.
 *
 * Version 0: count of successors (1), size of the metadata (4), flags (1), the predecessor, the successors, and
 * metadata as `key:value` joined by NUL, with the date and parents among it.
 *
 * Version 1: total size (4), time (a double), time zone in minutes (2), flags (2), counts of successors, parents (3 if
 * not recorded) and metadata pairs (1 each), the nodes, the sizes of each key and value (1 each), and their bytes.
 */
import { type Bytes, fromHex, toByteString, toHex, viewOf } from '../../foundation/base/bytes';
import { byKey } from '../../foundation/base/collections';
import type { HgDate } from '../../foundation/base/date-format';
import { HgError } from '../../foundation/base/errors';
import { splitOnce } from '../../foundation/base/strings';
import { asNode, type ByteString, type NodeId } from '../../foundation/base/types';
import { ByteReader, readPairs } from '../../foundation/codec/byte-reader';

export interface Marker {
  predecessor: NodeId;
  /** Empty if the changeset was pruned. */
  successors: NodeId[];
  flags: number;
  date: HgDate;
  /** The predecessor's parents, if they were recorded. */
  parents?: NodeId[];
  metadata: Map<ByteString, ByteString>;
}

export const FIXES_PHASE_DIVERGENCE = 1;
export const USES_SHA256 = 2;
const PARENTS_UNKNOWN = 3;
const SHA1_SIZE = 20;
const SHA256_SIZE = 32;
const LONGEST_TEXT = 255;

/** Where each field starts in a marker's header. */
const HEADER_0 = { successorCount: 0, metadataSize: 1, flags: 5, end: 6 };
const HEADER_1 = { size: 0, time: 4, zone: 12, flags: 14, successorCount: 16, parentCount: 17, pairCount: 18, end: 19 };

function readNodes(reader: ByteReader, count: number, size = SHA1_SIZE): NodeId[] {
  return Array.from({ length: count }, () => asNode(toHex(reader.read(size))));
}

function readVersion0(reader: ByteReader): Marker {
  const header = viewOf(reader.read(HEADER_0.end));
  const [predecessor, ...successors] = readNodes(reader, 1 + header.getUint8(HEADER_0.successorCount));
  const fields = toByteString(reader.read(header.getUint32(HEADER_0.metadataSize)))
    .split('\0')
    .filter(Boolean);
  const metadata = new Map(fields.map((field) => splitOnce(field, ':') as [ByteString, ByteString]));
  const [time = 0, offset = 0] = (metadata.get('date') ?? '').split(' ').map((part) => Number(part) || 0);
  const parents =
    metadata.has('p0') || metadata.has('p1') ? ['p1', 'p2'].flatMap((key) => metadata.get(key) ?? []) : undefined;
  for (const key of ['date', 'p0', 'p1', 'p2']) metadata.delete(key);
  return {
    predecessor: predecessor!,
    successors,
    flags: header.getUint8(HEADER_0.flags),
    date: { time, offset },
    parents: parents?.map(asNode),
    metadata,
  };
}

function readVersion1(reader: ByteReader): Marker {
  const header = viewOf(reader.read(HEADER_1.end));
  const flags = header.getUint16(HEADER_1.flags);
  const size = flags & USES_SHA256 ? SHA256_SIZE : SHA1_SIZE;
  const [predecessor, ...successors] = readNodes(reader, 1 + header.getUint8(HEADER_1.successorCount), size);
  const parentCount = header.getUint8(HEADER_1.parentCount);
  const parents = parentCount === PARENTS_UNKNOWN ? undefined : readNodes(reader, parentCount, size);
  const metadata = new Map(readPairs(reader, header.getUint8(HEADER_1.pairCount)));
  const date = { time: header.getFloat64(HEADER_1.time), offset: header.getInt16(HEADER_1.zone) * 60 };
  return { predecessor: predecessor!, successors, flags, date, parents, metadata };
}

export function parseMarkers(data: Bytes): Marker[] {
  if (!data.length) return [];
  const version = data[0]!;
  if (version > 1) throw new HgError('UNSUPPORTED', `parsing obsolete marker: unknown version ${version}`);
  const reader = new ByteReader(
    [data.subarray(1)],
    () => new HgError('CORRUPT', 'parsing obsolete marker: the file is cut short'),
  );
  const markers: Marker[] = [];
  while (reader.peek(1).length) markers.push(version ? readVersion1(reader) : readVersion0(reader));
  return markers;
}

/** A marker in version 1, without the version byte before the first. */
export function formatMarker({ predecessor, successors, flags, date, parents, metadata }: Marker): ByteString {
  const texts = [...metadata].sort(byKey).flat();
  if (texts.some(({ length }) => length > LONGEST_TEXT))
    throw new HgError('ABORT', 'obsolescence metadata cannot be longer than 255 bytes');
  const nodes = toByteString(fromHex([predecessor, ...successors, ...(parents ?? [])].join('')));
  const body = nodes + String.fromCharCode(...texts.map(({ length }) => length)) + texts.join('');
  const header = new Uint8Array(HEADER_1.end);
  const view = viewOf(header);
  view.setUint32(HEADER_1.size, header.length + body.length);
  view.setFloat64(HEADER_1.time, date.time);
  view.setInt16(HEADER_1.zone, Math.floor(date.offset / 60));
  view.setUint16(HEADER_1.flags, flags);
  view.setUint8(HEADER_1.successorCount, successors.length);
  view.setUint8(HEADER_1.parentCount, parents?.length ?? PARENTS_UNKNOWN);
  view.setUint8(HEADER_1.pairCount, metadata.size);
  return toByteString(header) + body;
}
