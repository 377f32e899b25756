/**
 * `store/obsstore` is a version byte and then markers, big-endian.
 *
 * Version 0: count of successors (1), size of the metadata (4), flags (1), the predecessor, the successors, and
 * metadata as `key:value` joined by NUL, with the date and parents among it.
 *
 * Version 1: total size (4), time (a double), time zone in minutes (2), flags (2), counts of successors, parents (3 if
 * not recorded) and metadata pairs (1 each), the nodes, the sizes of each key and value (1 each), and their bytes.
 */
import { type Bytes, fromHex, packUint, toByteString, toHex, viewOf } from '../../foundation/base/bytes';
import { byKey } from '../../foundation/base/collections';
import type { HgDate } from '../../foundation/base/date-format';
import { HgError } from '../../foundation/base/errors';
import { splitOnce } from '../../foundation/base/strings';
import type { ByteString, NodeId } from '../../foundation/base/types';
import { ByteReader } from '../../foundation/codec/byte-reader';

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
const USES_SHA256 = 2;
const PARENTS_UNKNOWN = 3;

function readNodes(reader: ByteReader, count: number, size = 20): NodeId[] {
  return Array.from({ length: count }, () => toHex(reader.read(size)));
}

function readVersion0(reader: ByteReader): Marker {
  const header = viewOf(reader.read(6));
  const [predecessor, ...successors] = readNodes(reader, 1 + header.getUint8(0));
  const fields = toByteString(reader.read(header.getUint32(1)))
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
    flags: header.getUint8(5),
    date: { time, offset },
    parents,
    metadata,
  };
}

function readVersion1(reader: ByteReader): Marker {
  const header = viewOf(reader.read(19));
  const flags = header.getUint16(14);
  const size = flags & USES_SHA256 ? 32 : 20;
  const [predecessor, ...successors] = readNodes(reader, 1 + header.getUint8(16), size);
  const parents = header.getUint8(17) === PARENTS_UNKNOWN ? undefined : readNodes(reader, header.getUint8(17), size);
  const texts = Array.from(reader.read(header.getUint8(18) * 2), (length) => toByteString(reader.read(length)));
  const metadata = new Map(texts.flatMap((text, index) => (index % 2 ? [] : [[text, texts[index + 1]!] as const])));
  const date = { time: header.getFloat64(4), offset: header.getInt16(12) * 60 };
  return { predecessor: predecessor!, successors, flags, date, parents, metadata };
}

export function parseMarkers(data: Bytes): Marker[] {
  if (!data.length) return [];
  if (data[0]! > 1) throw new HgError('UNSUPPORTED', `parsing obsolete marker: unknown version ${data[0]}`);
  const reader = new ByteReader(
    [data.subarray(1)],
    () => new HgError('CORRUPT', 'parsing obsolete marker: the file is cut short'),
  );
  const markers: Marker[] = [];
  while (reader.peek(1).length) markers.push(data[0] ? readVersion1(reader) : readVersion0(reader));
  return markers;
}

/** A marker in version 1, without the version byte before the first. */
export function formatMarker({ predecessor, successors, flags, date, parents, metadata }: Marker): ByteString {
  const texts = [...metadata].sort(byKey).flat();
  if (texts.some(({ length }) => length > 255))
    throw new HgError('ABORT', 'obsolescence metadata cannot be longer than 255 bytes');
  const time = new Uint8Array(8);
  viewOf(time).setFloat64(0, date.time);
  const counts = [successors.length, parents?.length ?? PARENTS_UNKNOWN, metadata.size];
  const body = [
    toByteString(time),
    packUint(Math.floor(date.offset / 60), 2),
    packUint(flags, 2),
    String.fromCharCode(...counts),
    toByteString(fromHex([predecessor, ...successors, ...(parents ?? [])].join(''))),
    String.fromCharCode(...texts.map(({ length }) => length)),
    ...texts,
  ].join('');
  return packUint(body.length + 4) + body;
}
