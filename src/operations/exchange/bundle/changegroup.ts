/**
 * A changegroup is chunks, each after its length plus 4 as a big-endian u32. Length 0 ends a group. First come the groups
 * of the changelog and the manifest, in version 03 an empty list of tree manifests, then for each file a chunk with its
 * name and its group, and a last 0.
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

export const CHANGEGROUP_VERSIONS = ['01', '02', '03'];

/** The changelog's, the manifest's, and then each file's. A group must be used up before the next, and so must a delta. */
export type Changegroup = Iterable<{ path?: RepoPath; deltas: Iterable<Delta> }>;

const END = new Uint8Array(4);
const headerSize = (version: string) => (version === '01' ? 80 : version === '02' ? 100 : 102);

function readChunk(reader: ByteReader, into?: ByteCollector): Bytes | undefined {
  const length = readUint(reader, 4);
  if (length && (length <= 4 || length >= 2 ** 31)) throw new HgError('ABORT', `invalid chunk length ${length | 0}`);
  // Only revisions are read into a collector. The other chunks are names.
  (into ? checkRevisionSize : checkPathLength)(length - 4);
  return length ? reader.read(length - 4, into) : undefined;
}

function* readDeltas(reader: ByteReader, version: string, memory: ByteCollector): Generator<Delta> {
  const size = headerSize(version);
  for (let chunk, previous: Bytes | undefined; (chunk = readChunk(reader, memory));) {
    if (chunk.length < size) throw new HgError('CORRUPT', 'a revision in the changegroup is cut short');
    const nodes =
      version === '01'
        ? concatBytes([
            chunk.subarray(0, BASE),
            previous?.subarray(0, 20) ?? chunk.subarray(P1, P2),
            chunk.subarray(BASE, size),
          ])
        : chunk;
    if (version === '01') previous = nodes;
    yield { nodes, flags: version === '03' ? chunk[100]! * 256 + chunk[101]! : 0, data: chunk.subarray(size) };
  }
}

export function* readChangegroup(reader: ByteReader, version: string): Changegroup {
  if (!CHANGEGROUP_VERSIONS.includes(version))
    throw new HgError('UNSUPPORTED', `changegroup version ${version} is not supported`);
  const memory = new ByteCollector();
  yield { deltas: readDeltas(reader, version, memory) };
  yield { deltas: readDeltas(reader, version, memory) };
  if (version === '03' && readChunk(reader)) throw new HgError('UNSUPPORTED', 'tree manifests are not supported');
  for (let name; (name = readChunk(reader));)
    yield { path: toByteString(name), deltas: readDeltas(reader, version, memory) };
}

const PIECE_SIZE = 1 << 16;

/** Each delta is copied before the next is asked for, so they may all share one buffer. */
export function* writeChangegroup(changegroup: Changegroup, version: string): Generator<Bytes> {
  const piece = new ByteCollector();
  let count = 0;
  const header = new Uint8Array(4 + headerSize(version));
  const view = viewOf(header);
  for (const { path, deltas } of changegroup) {
    if (path !== undefined) piece.add(toBytes(packUint(path.length + 4) + path));
    for (const { nodes, flags, data } of deltas) {
      view.setUint32(0, header.length + data.length);
      header.set(version === '01' ? nodes.subarray(0, BASE) : nodes, 4);
      if (version === '01') header.set(nodes.subarray(LINK), 4 + BASE);
      if (version === '03') view.setUint16(header.length - 2, flags);
      piece.add(header);
      piece.add(data);
      if (piece.length < PIECE_SIZE) continue;
      yield piece.bytes;
      piece.clear();
    }
    piece.add(END);
    if (++count === 2 && version === '03') piece.add(END);
  }
  piece.add(END);
  yield piece.bytes;
}
