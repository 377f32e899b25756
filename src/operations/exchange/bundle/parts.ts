/** The payloads of a bundle's parts, other than the changegroup. Numbers are big-endian, and nodes 20 bytes. */
import {
  type Bytes,
  concatBytes,
  fromHex,
  packUint,
  toBytes,
  toByteString,
  toHex,
  viewOf,
} from '../../../foundation/base/bytes';
import { byKey, getOrAdd } from '../../../foundation/base/collections';
import { splitLines } from '../../../foundation/base/strings';
import { asNode, type ByteString, type NodeId, type Rev, WORKING_NODE } from '../../../foundation/base/types';
import { readString, readUint } from '../../../foundation/codec/byte-reader';
import { Changeset } from '../../../repository/changesets/context';
import { headsOf } from '../../../repository/graph/graph';
import { relevantMarkers } from '../../../repository/obsolescence/marker-writes';
import { markersOf } from '../../../repository/obsolescence/obsolescence';
import { Repository } from '../../../repository/repository';
import { formatMarker } from '../../../repository/store/obsstore';
import { NODE_SIZE } from '../../../repository/store/revlog-index';
import { makePart, type Part, payloadOf, readerOf } from './container';

export const packNodes = (nodes: readonly NodeId[]): ByteString => toByteString(fromHex(nodes.join('')));

const PHASE_SIZE = 4;
const OBSSTORE_VERSION = '\x01';

/** The whole records of a payload that is a list of them. */
function recordsOf(part: Part, size: number): Bytes[] {
  const payload = payloadOf(part);
  return Array.from({ length: Math.floor(payload.length / size) }, (_, at) =>
    payload.subarray(at * size, (at + 1) * size),
  );
}

export function readNodes(part: Part): NodeId[] {
  return recordsOf(part, NODE_SIZE).map((record) => asNode(toHex(record)));
}

/** A phase (4) and a node, for the newest changesets of each phase. */
export function phaseHeadsPart(heads: [phase: number, node: NodeId][]): Part {
  return makePart('PHASE-HEADS', {}, heads.map(([phase, node]) => packUint(phase) + packNodes([node])).join(''));
}

export function readPhaseHeads(part: Part): [phase: number, node: NodeId][] {
  return recordsOf(part, PHASE_SIZE + NODE_SIZE).map((record) => [
    viewOf(record).getUint32(0),
    asNode(toHex(record, PHASE_SIZE)),
  ]);
}

/** A node, and the length (2) and text of a name. The working directory's node stands for a deletion. */
export function readBookmarkMoves(part: Part): [name: ByteString, node: NodeId | undefined][] {
  const reader = readerOf(part.payload);
  const moves: ReturnType<typeof readBookmarkMoves> = [];
  while (reader.peek(1).length) {
    const node = asNode(toHex(reader.read(NODE_SIZE)));
    moves.push([readString(reader, readUint(reader, 2)), node === WORKING_NODE ? undefined : node]);
  }
  return moves;
}

/** The counterpart of `readBookmarkMoves`, for the parts that set bookmarks and that say where they must stand. */
export function bookmarksPart(type: string, places: [name: ByteString, node: NodeId | ''][]): Part {
  const records = places.map(([name, node]) => packNodes([node || WORKING_NODE]) + packUint(name.length, 2) + name);
  return makePart(type, {}, records.join(''));
}

export function markersPart(repo: Repository, revs: Iterable<Rev>, isMandatory = true): Part[] {
  if (!markersOf(repo).all.length) return [];
  const markers = relevantMarkers(
    repo,
    Array.from(revs, (rev) => repo.node(rev)),
  ).map(formatMarker);
  return markers.length ? [{ ...makePart('obsmarkers', {}, OBSSTORE_VERSION + markers.join('')), isMandatory }] : [];
}

/** For each branch, the length of its name and the counts of open and closing changesets (4 each), the name and the nodes. */
export function branchCachePart(repo: Repository, revs: readonly Rev[]): Part {
  // The payload is made only when it is written, after the changegroup has noted every changeset's branch.
  function* payload() {
    const { index } = repo.changelog;
    const branches = new Map<ByteString, [open: Rev[], closed: Rev[]]>();
    for (const rev of revs) {
      const { name, isClosing } = repo.changelog.branchOf(rev);
      getOrAdd(branches, name, (): [Rev[], Rev[]] => [[], []])[isClosing ? 1 : 0].push(rev);
    }
    for (const [name, [open, closed]] of [...branches].sort(byKey)) {
      const nodes = new Uint8Array(NODE_SIZE * (open.length + closed.length));
      [...open, ...closed].forEach((rev, at) => index.copyNode(rev, nodes, at * NODE_SIZE));
      yield concatBytes([toBytes([name, open, closed].map(({ length }) => packUint(length)).join('') + name), nodes]);
    }
  }
  return makePart('cache:rev-branch-cache', {}, payload());
}

/** The node of each head that has a `.hgtags`, and that file's node. */
export function tagsCachePart(repo: Repository, revs: readonly Rev[]): Part[] {
  const nodes = headsOf(repo, revs).flatMap((rev) => {
    const file = new Changeset(repo, rev).manifest.get('.hgtags');
    return file ? [repo.node(rev), file.node] : [];
  });
  return nodes.length ? [makePart('hgtagsfnodes', {}, packNodes(nodes))] : [];
}

/** Lines of a key, a tab and a value. */
export function parseKeys(text: ByteString): Map<ByteString, ByteString> {
  return new Map(
    splitLines(text).map((line) => [line.slice(0, line.lastIndexOf('\t')), line.slice(line.lastIndexOf('\t') + 1)]),
  );
}
