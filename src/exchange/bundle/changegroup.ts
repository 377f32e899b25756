/**
 * A changegroup is chunks, each after its length plus 4 as a big-endian u32. Length 0 ends a group. First come the groups
 * of the changelog and the manifest, in version 03 an empty list of tree manifests, then for each file a chunk with its
 * name and its group, and a last 0.
 *
 * A revision's chunk has its node, both parents, the delta's base (not in 01, where it is the revision before), its
 * changeset, two bytes of flags (only in 03), and the delta.
 */
import { type Bytes, concatBytes, packUint, toBytes, toByteString, viewOf } from '../../base/bytes';
import { HgError } from '../../base/errors';
import type { RepoPath } from '../../base/types';
import { ByteReader, readUint } from '../../codec/byte-reader';
import { BASE, type Delta, LINK, P1, P2 } from '../../store/delta-receiver';

export const CHANGEGROUP_VERSIONS = ['01', '02', '03'];

/** The changelog's, the manifest's, and then each file's. A group must be used up before the next. */
export type Changegroup = Iterable<{ path?: RepoPath; deltas: Iterable<Delta> }>;

const END = new Uint8Array(4);
const headerSize = (version: string) => (version === '01' ? 80 : version === '02' ? 100 : 102);

function readChunk(reader: ByteReader): Bytes | undefined {
  const length = readUint(reader, 4);
  if (length && (length <= 4 || length >= 2 ** 31)) throw new HgError('ABORT', `invalid chunk length ${length | 0}`);
  return length ? reader.read(length - 4) : undefined;
}

function* readDeltas(reader: ByteReader, version: string): Generator<Delta> {
  const size = headerSize(version);
  for (let chunk, previous: Bytes | undefined; (chunk = readChunk(reader)); previous = chunk) {
    if (chunk.length < size) throw new HgError('CORRUPT', 'a revision in the changegroup is cut short');
    const nodes =
      version === '01'
        ? concatBytes([
            chunk.subarray(0, BASE),
            previous?.subarray(0, 20) ?? chunk.subarray(P1, P2),
            chunk.subarray(BASE, size),
          ])
        : chunk;
    yield { nodes, flags: version === '03' ? chunk[100]! * 256 + chunk[101]! : 0, data: chunk.subarray(size) };
  }
}

export function* readChangegroup(reader: ByteReader, version: string): Changegroup {
  if (!CHANGEGROUP_VERSIONS.includes(version))
    throw new HgError('UNSUPPORTED', `changegroup version ${version} is not supported`);
  yield { deltas: readDeltas(reader, version) };
  yield { deltas: readDeltas(reader, version) };
  if (version === '03' && readChunk(reader)) throw new HgError('UNSUPPORTED', 'tree manifests are not supported');
  for (let name; (name = readChunk(reader));) yield { path: toByteString(name), deltas: readDeltas(reader, version) };
}

export function* writeChangegroup(changegroup: Changegroup, version: string): Generator<Bytes> {
  const size = 4 + headerSize(version);
  let count = 0;
  for (const { path, deltas } of changegroup) {
    if (path !== undefined) yield toBytes(packUint(path.length + 4) + path);
    for (const { nodes, flags, data } of deltas) {
      const header = new Uint8Array(size);
      header.set(
        version === '01'
          ? concatBytes([nodes.subarray(0, BASE), nodes.subarray(LINK, LINK + 20)])
          : nodes.subarray(0, LINK + 20),
        4,
      );
      viewOf(header).setUint32(0, size + data.length);
      if (version === '03') viewOf(header).setUint16(size - 2, flags);
      yield header;
      yield data;
    }
    yield END;
    if (++count === 2 && version === '03') yield END;
  }
  yield END;
}
