/** `.hgtags` and `.hg/localtags` have lines of `node name`. A later line moves a tag, and the null node removes it. */
import { byKey, getOrAdd } from '../../foundation/base/collections';
import { splitLines, splitOnce, trim } from '../../foundation/base/strings';
import { asNode, type ByteString, type NodeId } from '../../foundation/base/types';

/** Each tag's nodes, oldest first. */
export type TagHistories = Map<ByteString, NodeId[]>;

export function parseTagFile(text: ByteString): TagHistories {
  const histories: TagHistories = new Map();
  for (const line of splitLines(text)) {
    const [node, name] = splitOnce(line, ' ');
    if (name === undefined || !/^([\da-f]{2})*$/i.test(node)) continue;
    getOrAdd(histories, trim(name), () => []).push(asNode(node.toLowerCase()));
  }
  return histories;
}

/** The nodes that a tag had before its present one. */
const pastOf = (history: NodeId[]) => history.slice(0, -1);

const hasMovedOnFrom = (history: NodeId[], other: NodeId[]) => pastOf(history).includes(other.at(-1)!);

/** Where each side has moved the tag away from the other's node, the side that moved it more often decides. */
function overrules(older: NodeId[], newer: NodeId[]): boolean {
  return hasMovedOnFrom(older, newer) && (!hasMovedOnFrom(newer, older) || older.length > newer.length);
}

function joinHistories(older: NodeId[], newer: NodeId[]): NodeId[] {
  const past = pastOf(newer);
  const onlyInOlder = pastOf(older).filter((node) => !past.includes(node));
  const winner = overrules(older, newer) ? older : newer;
  return [...past, ...onlyInOlder, winner.at(-1)!];
}

/** Adds the tags of a newer head's file. They win, unless an older head has already moved a tag away from that node. */
export function mergeTags(all: TagHistories, newer: TagHistories): void {
  for (const [name, history] of newer) {
    const older = all.get(name);
    all.set(name, older ? joinHistories(older, history) : history);
  }
}

/** Sorted by name. */
export function formatTagLines(histories: TagHistories): ByteString[] {
  return [...histories].sort(byKey).flatMap(([name, nodes]) => nodes.map((node) => `${node} ${name}`));
}
