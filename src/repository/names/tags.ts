import { toByteString } from '../../foundation/base/bytes';
import { type ByteString, type NodeId, NULL_NODE, type Rev, WORKING_REV } from '../../foundation/base/types';
import { keyOfPrefix } from '../store/revlog-index';
import { addOnsOf } from '../add-ons';
import { damageTo, readPastDamage } from '../integrity/damage';
import { derived } from '../derived';
import type { Repository } from '../repository';
import { requireCommitted } from '../require-committed';
import { formatTagLines, mergeTags, parseTagFile, type TagHistories } from './tag-file';
import { topologicalHeads } from '../graph/topology';
import { getOrAdd } from '../../foundation/base/collections';
import { readCache, writeCache } from './caches';

export interface Tag {
  rev: Rev;
  /** Empty for `tip` and the tags of extensions. */
  type: 'global' | 'local' | '';
}

const CACHE = 'tags2-visible';

function readHeads(repo: Repository, histories: TagHistories): void {
  const filelog = repo.store.filelog('.hgtags');
  // Where the filelog is lost, only a manifest shows that there were tags.
  const looksForLoss = repo.options.toleratesDamage && !repo.root.vfs.isRemote?.(repo.root.path);
  if (!filelog.length && !looksForLoss) return;
  const seen = new Set<NodeId>();
  const readHead = (head: Rev) => {
    const node = repo.store.manifest(repo.changelog.record(head).manifest).get('.hgtags')?.node;
    if (node === undefined || seen.has(node)) return;
    seen.add(node);
    mergeTags(histories, parseTagFile(toByteString(filelog.content(filelog.rev(node)))));
  };
  const heads = filelog.length ? topologicalHeads(repo).toReversed() : [repo.tip];
  for (const head of heads) readPastDamage(repo, 'tags', () => readHead(head));
  if (!filelog.length || damageTo(repo, 'tags')) return;
  writeCache(repo, CACHE, formatTagLines(histories));
}

/** The tags in the `.hgtags` of every head. */
export const globalTagHistories = derived((repo): TagHistories => {
  const cached = readCache(repo, CACHE);
  if (cached?.tip === repo.tip) return parseTagFile(cached.lines.join('\n'));
  const histories: TagHistories = new Map();
  readPastDamage(repo, 'tags', () => readHeads(repo, histories));
  return histories;
});

/** A line written by hand may name the working directory's node. The viewer shows the other tags all the same. */
function refuseWorkingDirectory(repo: Repository, rev: Rev | undefined): void {
  if (rev !== undefined && !repo.options.toleratesDamage) requireCommitted([rev]);
}

/** Every tag's node, also where that changeset is absent or hidden. */
const taggedNodes = derived((repo) => {
  const { encoding } = repo.ui;
  const histories = new Map(globalTagHistories(repo));
  const local: TagHistories = new Map();
  for (const [name, history] of parseTagFile(repo.hg.readString('localtags'))) {
    const rev = repo.findRev(history.at(-1)!);
    refuseWorkingDirectory(repo, rev);
    if (rev !== undefined) local.set(encoding.fromLocal(name), history);
  }
  mergeTags(histories, local);
  const tags = new Map<ByteString, { node: NodeId; type: Tag['type'] }>();
  for (const [name, history] of histories) {
    const node = history.at(-1)!;
    if (node !== NULL_NODE)
      tags.set(encoding.toLocal(name), { node, type: local.get(name)?.at(-1) === node ? 'local' : 'global' });
  }
  const isTaken = (name: ByteString) => name === 'tip' || tags.has(name);
  for (const addOn of addOnsOf(repo))
    for (const [name, rev] of addOn.tags?.(isTaken) ?? []) tags.set(name, { node: repo.node(rev), type: '' });
  return tags.set('tip', { node: repo.node(repo.tip), type: '' });
});

export const tagsOf = derived((repo): ReadonlyMap<ByteString, Tag> => {
  const tags = new Map<ByteString, Tag>();
  for (const [name, { node, type }] of taggedNodes(repo)) {
    const rev = repo.findRev(node);
    if (rev !== undefined) tags.set(name, { rev, type });
  }
  return tags;
});

/** For a list of all tags, which `hg` refuses if one is on the working directory. */
export function listedTags(repo: Repository): ReadonlyMap<ByteString, Tag> {
  for (const { rev } of tagsOf(repo).values()) refuseWorkingDirectory(repo, rev);
  return tagsOf(repo);
}

/** Tags by the first bytes of their nodes, so that showing a few changesets need not look up every tag's revision. */
const tagsByKey = derived((repo) => {
  const found = new Map<number, [ByteString, NodeId][]>();
  for (const [name, { node }] of taggedNodes(repo)) getOrAdd(found, keyOfPrefix(node), () => []).push([name, node]);
  return found;
});

const NO_TAGS: readonly ByteString[] = [];

export function tagsAt(repo: Repository, rev: Rev): readonly ByteString[] {
  const candidates = rev === WORKING_REV ? undefined : tagsByKey(repo).get(repo.changelog.index.nodeKey(rev));
  if (!candidates || !repo.isVisible(rev)) return NO_TAGS;
  return candidates.flatMap(([name, node]) => (node === repo.node(rev) ? [name] : [])).sort();
}
