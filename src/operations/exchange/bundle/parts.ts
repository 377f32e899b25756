/** The payloads of a bundle's parts, other than the changegroup. Numbers are big-endian, and nodes 20 bytes. */
import { concatBytes, fromHex, packUint, toBytes, toByteString, toHex } from '../../../foundation/base/bytes';
import { byKey, getOrAdd } from '../../../foundation/base/collections';
import { splitLines } from '../../../foundation/base/strings';
import { type ByteString, type NodeId, type Rev, WORKING_NODE } from '../../../foundation/base/types';
import { readString, readUint } from '../../../foundation/codec/byte-reader';
import { Changeset } from '../../../repository/changesets/context';
import { headsOf } from '../../../repository/graph/graph';
import { relevantMarkers } from '../../../repository/obsolescence/marker-writes';
import { markersOf } from '../../../repository/obsolescence/obsolescence';
import { Repository } from '../../../repository/repository';
import { formatMarker } from '../../../repository/store/obsstore';
import { makePart, type Part, payloadOf, readerOf } from './container';

export const packNodes = (nodes: readonly NodeId[]): ByteString => toByteString(fromHex(nodes.join('')));

export function readNodes(part: Part): NodeId[] {
  return toHex(payloadOf(part)).match(/.{40}/g) ?? [];
}

/** A phase (4) and a node, for the newest changesets of each phase. */
export function phaseHeadsPart(repo: Repository, heads: [phase: number, rev: Rev][]): Part {
  return makePart(
    'PHASE-HEADS',
    {},
    heads.map(([phase, rev]) => packUint(phase) + packNodes([repo.node(rev)])).join(''),
  );
}

export function readPhaseHeads(part: Part): [phase: number, node: NodeId][] {
  return (toHex(payloadOf(part)).match(/.{48}/g) ?? []).map((record) => [
    parseInt(record.slice(0, 8), 16),
    record.slice(8),
  ]);
}

/** A node, and the length (2) and text of a name. The working directory's node stands for a deletion. */
export function readBookmarkMoves(part: Part): [name: ByteString, node: NodeId | undefined][] {
  const reader = readerOf(part.payload);
  const moves: ReturnType<typeof readBookmarkMoves> = [];
  while (reader.peek(1).length) {
    const node = toHex(reader.read(20));
    moves.push([readString(reader, readUint(reader, 2)), node === WORKING_NODE ? undefined : node]);
  }
  return moves;
}

export function markersPart(repo: Repository, revs: Iterable<Rev>, isMandatory = true): Part[] {
  if (!markersOf(repo).all.length) return [];
  const markers = relevantMarkers(
    repo,
    Array.from(revs, (rev) => repo.node(rev)),
  ).map(formatMarker);
  return markers.length ? [{ ...makePart('obsmarkers', {}, `\x01${markers.join('')}`), isMandatory }] : [];
}

/** For each branch, the length of its name and the counts of open and closing changesets (4 each), the name and the nodes. */
export function branchCachePart(repo: Repository, revs: readonly Rev[]): Part {
  // By the time that this is written, the changegroup has read every changeset's branch.
  function* payload() {
    const { index } = repo.changelog;
    const branches = new Map<ByteString, [open: Rev[], closed: Rev[]]>();
    for (const rev of revs) {
      const { name, isClosing } = repo.changelog.branchOf(rev);
      getOrAdd(branches, name, (): [Rev[], Rev[]] => [[], []])[isClosing ? 1 : 0].push(rev);
    }
    for (const [name, [open, closed]] of [...branches].sort(byKey)) {
      const nodes = new Uint8Array(20 * (open.length + closed.length));
      [...open, ...closed].forEach((rev, at) => index.copyNode(rev, nodes, at * 20));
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
