/** `.hgtags` and `.hg/localtags` have lines of `node name`. A later line moves a tag, and the null node removes it. */
import { getOrAdd } from '../../foundation/base/collections';
import { splitLines, splitOnce, trim } from '../../foundation/base/strings';
import type { ByteString, NodeId } from '../../foundation/base/types';

/** Each tag's nodes, oldest first. */
export type TagHistories = Map<ByteString, NodeId[]>;

export function parseTagFile(text: ByteString): TagHistories {
  const histories: TagHistories = new Map();
  for (const line of splitLines(text)) {
    const [node, name] = splitOnce(line, ' ');
    if (name === undefined || !/^([\da-f]{2})*$/i.test(node)) continue;
    getOrAdd(histories, trim(name), () => []).push(node.toLowerCase());
  }
  return histories;
}

/** Adds a newer file's tags. The older value stays only where it superseded the newer one, and not the reverse. */
export function mergeTags(all: TagHistories, newer: TagHistories): void {
  for (const [name, history] of newer) {
    const [node, past] = [history.at(-1)!, history.slice(0, -1)];
    const known = all.get(name) ?? [node];
    const [knownNode, knownPast] = [known.at(-1)!, known.slice(0, -1)];
    const keepsKnown = knownPast.includes(node) && (!past.includes(knownNode) || knownPast.length > past.length);
    all.set(name, [...past, ...knownPast.filter((old) => !past.includes(old)), keepsKnown ? knownNode : node]);
  }
}
