/**
 * A changegroup is chunks, each after its length plus 4 as a big-endian u32. Length 0 ends a group. First come the groups
 * of the changelog and the manifest, then for each file a chunk with its name and its group, and a last 0. Version 03
 * has a list like that of the files before it, for the folders of tree manifests.
 *
 * A revision's chunk has its node, both parents, the delta's base (not in 01, where it is the revision before), its
 * changeset, two bytes of flags (only in 03), and the delta.
 */
import { type Bytes, concatBytes, packUint, toBytes, toByteString, viewOf } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { checkPathLength, checkRevisionSize } from '../../../foundation/base/limits';
import { ByteCollector } from '../../../foundation/base/reused-buffer';
import type { RepoPath } from '../../../foundation/base/types';
import { ByteReader, readUint } from '../../../foundation/codec/byte-reader';
import { BASE, type Delta, LINK, P1, P2 } from '../../../repository/store/delta-receiver';
import { NODE_SIZE } from '../../../repository/store/revlog-index';

export const CHANGEGROUP_VERSIONS = ['01', '02', '03'];

export interface Group {
  path?: RepoPath;
  deltas: Iterable<Delta>;
  /** The groups that follow the manifest's in version 03. Their paths end in a slash. */
  folders?: Iterable<Group>;
}

/** The changelog's, the manifest's, and then each file's. A group must be used up before the next, and so must a delta. */
export type Changegroup = Iterable<Group>;

/** A chunk's length counts its own four bytes. */
const LENGTH_SIZE = 4;
const END = new Uint8Array(LENGTH_SIZE);
/** Where the flags start in a revision's chunk. The nodes before them lie as in a `Delta`. */
const FLAGS = 5 * NODE_SIZE;
const HEADER_SIZES: Record<string, number> = { '01': 4 * NODE_SIZE, '02': 5 * NODE_SIZE, '03': FLAGS + 2 };

/** The size of the next chunk's content, or 0 at the end of a group. */
function readChunkSize(reader: ByteReader): number {
  const length = readUint(reader, LENGTH_SIZE);
  if (!length) return 0;
  if (length <= LENGTH_SIZE || length >= 2 ** 31) throw new HgError('ABORT', `invalid chunk length ${length | 0}`);
  return length - LENGTH_SIZE;
}

/** Empty at the end of the list. */
function readName(reader: ByteReader): RepoPath {
  const size = readChunkSize(reader);
  checkPathLength(size);
  return toByteString(reader.read(size));
}

/** Version 01 does not name a delta's base. That is the revision before it in the group, or else its first parent. */
function nodesWithBase(header: Bytes, previous: Bytes | undefined): Bytes {
  const base = previous?.subarray(0, NODE_SIZE) ?? header.subarray(P1, P2);
  return concatBytes([header.subarray(0, BASE), base, header.subarray(BASE, BASE + NODE_SIZE)]);
}

function* readDeltas(reader: ByteReader, version: string, memory: ByteCollector): Generator<Delta> {
  const headerSize = HEADER_SIZES[version]!;
  let nodes: Bytes | undefined;
  for (let size = readChunkSize(reader); size; size = readChunkSize(reader)) {
    checkRevisionSize(size);
    const chunk = reader.read(size, memory);
    if (size < headerSize) throw new HgError('CORRUPT', 'a revision in the changegroup is cut short');
    nodes = version === '01' ? nodesWithBase(chunk, nodes) : chunk;
    const flags = version === '03' ? (chunk[FLAGS]! << 8) | chunk[FLAGS + 1]! : 0;
    yield { nodes, flags, data: chunk.subarray(headerSize) };
  }
}

export function* readChangegroup(reader: ByteReader, version: string): Changegroup {
  if (!CHANGEGROUP_VERSIONS.includes(version))
    throw new HgError('UNSUPPORTED', `changegroup version ${version} is not supported`);
  const memory = new ByteCollector();
  function* namedGroups(): Generator<Group> {
    for (let path = readName(reader); path; path = readName(reader))
      yield { path, deltas: readDeltas(reader, version, memory) };
  }
  yield { deltas: readDeltas(reader, version, memory) };
  yield { deltas: readDeltas(reader, version, memory), folders: version === '03' ? namedGroups() : undefined };
  yield* namedGroups();
}

/** How many bytes a group takes when it is written. This uses it up. */
export function sizeOfGroup({ path, deltas, folders }: Group, version: string): number {
  let size = END.length + (path === undefined ? 0 : LENGTH_SIZE + path.length);
  for (const { data } of deltas) size += LENGTH_SIZE + HEADER_SIZES[version]! + data.length;
  if (!folders || version !== '03') return size;
  for (const group of folders) size += sizeOfGroup(group, version);
  return size;
}

const PIECE_SIZE = 1 << 16;

/** Each delta is copied before the next is asked for, so they may all share one buffer. */
export function* writeChangegroup(changegroup: Changegroup, version: string): Generator<Bytes> {
  const piece = new ByteCollector();
  const header = new Uint8Array(LENGTH_SIZE + HEADER_SIZES[version]!);
  const view = viewOf(header);
  function* writeGroup({ path, deltas, folders }: Group): Generator<Bytes> {
    if (path !== undefined) piece.add(toBytes(packUint(path.length + LENGTH_SIZE) + path));
    for (const { nodes, flags, data } of deltas) {
      view.setUint32(0, header.length + data.length);
      header.set(version === '01' ? nodes.subarray(0, BASE) : nodes, LENGTH_SIZE);
      if (version === '01') header.set(nodes.subarray(LINK), LENGTH_SIZE + BASE);
      if (version === '03') view.setUint16(LENGTH_SIZE + FLAGS, flags);
      piece.add(header);
      piece.add(data);
      if (piece.length < PIECE_SIZE) continue;
      yield piece.bytes;
      piece.clear();
    }
    piece.add(END);
    if (!folders || version !== '03') return;
    for (const group of folders) yield* writeGroup(group);
    piece.add(END);
  }
  for (const group of changegroup) yield* writeGroup(group);
  piece.add(END);
  yield piece.bytes;
}
