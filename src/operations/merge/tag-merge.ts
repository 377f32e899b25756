/** The tool `:tagmerge`, which joins two versions of `.hgtags` tag by tag, and keeps the local file's order of lines. */
import { getOrAdd } from '../../foundation/base/collections';
import { splitLines } from '../../foundation/base/strings';
import { type ByteString, type NodeId, NULL_NODE } from '../../foundation/base/types';
import { parseTagFile, type TagHistories } from '../../repository/names/tag-file';
import type { Sides } from './three-way';

interface Entry {
  node: NodeId;
  /** Its place in the local file, if it has one. */
  line?: number;
}

type Histories = Map<ByteString, Entry[]>;

function readHistories(text: ByteString, isLocal: boolean, base: TagHistories): Histories {
  const histories: Histories = new Map();
  for (const [line, content] of splitLines(text).entries())
    for (const [name, [node]] of parseTagFile(content))
      getOrAdd(histories, name, () => []).push({ node: node!, line: isLocal ? line : undefined });
  // A tag whose lines were deleted counts as removed.
  for (const [name, nodes] of base) {
    const entries = (nodes.at(-1) === NULL_NODE ? nodes : [...nodes, NULL_NODE]).map((node) => ({ node }));
    if (!histories.has(name)) histories.set(name, entries);
  }
  return histories;
}

/** The side that moved the tag more often comes last, and so wins. Undefined if neither can. */
function joinHistories(local: Entry[], other: Entry[]): Entry[] | undefined {
  if (local.length === other.length && local.at(-1)!.node !== other.at(-1)!.node) return undefined;
  const parting = local.findIndex(({ node }, index) => node !== other[index]?.node);
  const shared = parting < 0 ? local.length : parting;
  if (other.length > local.length) return [...local, ...other.slice(shared)];
  return [...local.slice(0, shared), ...other.slice(shared), ...local.slice(shared)];
}

/** An entry that the local file lacks stays beside its tag's other lines. A tag that it lacks goes to the top. */
function formatHistories(histories: Histories): ByteString {
  const lines = [...histories].flatMap(([name, entries]) => {
    let place = entries.find(({ line }) => line !== undefined)?.line ?? -1;
    return entries.map(({ node, line }) => {
      place = line ?? place;
      return { place, text: `${node} ${name}` };
    });
  });
  lines.sort((left, right) => left.place - right.place);
  return `${lines.map(({ text }) => text).join('\n')}\n`;
}

/** The text counts only if no tag is disputed. */
export function mergeTagFiles(texts: Sides<ByteString>): { text: ByteString; disputed: ByteString[] } {
  const base = parseTagFile(texts.base);
  const local = readHistories(texts.local, true, base);
  const merged = readHistories(texts.other, false, base);
  const disputed: ByteString[] = [];
  for (const [name, entries] of local) {
    const joined = joinHistories(entries, merged.get(name) ?? []);
    if (joined) merged.set(name, joined);
    else disputed.push(name);
  }
  return { text: formatHistories(merged), disputed: disputed.sort() };
}
