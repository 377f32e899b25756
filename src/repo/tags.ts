import { toByteString } from '../base/bytes';
import { hasCode } from '../base/errors';
import { type ByteString, type NodeId, NULL_REV, type Rev } from '../base/types';
import { namesByRev } from './bookmarks';
import { derived } from './derived';
import type { Repository } from './repository';
import { mergeTags, parseTagFile, type TagHistories } from './tag-file';
import { topologicalHeads } from './topology';
import { byKey } from '../base/collections';
import { readCache, writeCache } from './caches';

export interface Tag {
  rev: Rev;
  /** Empty for `tip` and the tags of extensions. */
  type: 'global' | 'local' | '';
}

const CACHE = 'tags2-visible';

function readHeads(repo: Repository, histories: TagHistories): void {
  const filelog = repo.store.filelog('.hgtags');
  if (!filelog.length) return;
  const seen = new Set<NodeId>();
  for (const head of topologicalHeads(repo).toReversed()) {
    const node = repo.store.manifest(repo.changelog.record(head).manifest).get('.hgtags')?.node;
    if (node === undefined || seen.has(node)) continue;
    seen.add(node);
    mergeTags(histories, parseTagFile(toByteString(filelog.content(filelog.rev(node)))));
  }
  writeCache(
    repo,
    CACHE,
    [...histories].sort(byKey).flatMap(([name, nodes]) => nodes.map((node) => `${node} ${name}`)),
  );
}

/** The tags in the `.hgtags` of every head. */
export const globalTagHistories = derived((repo): TagHistories => {
  const cached = readCache(repo, CACHE);
  if (cached?.tip === repo.tip) return parseTagFile(cached.lines.join('\n'));
  const histories: TagHistories = new Map();
  try {
    readHeads(repo, histories);
  } catch (error) {
    if (!hasCode(error, 'CORRUPT') || !repo.options.toleratesDamage) throw error;
  }
  return histories;
});

/** Extensions add tags of their own here. */
export const tagSources: ((repo: Repository) => Iterable<[ByteString, Rev]>)[] = [];

export const tagsOf = derived((repo): ReadonlyMap<ByteString, Tag> => {
  const { encoding } = repo.ui;
  const histories = new Map(globalTagHistories(repo));
  const local: TagHistories = new Map();
  for (const [name, history] of parseTagFile(repo.hg.readString('localtags'))) {
    if (repo.findRev(history.at(-1)!) !== undefined) local.set(encoding.fromLocal(name), history);
  }
  mergeTags(histories, local);
  const tags = new Map<ByteString, Tag>();
  for (const [name, history] of histories) {
    const rev = repo.findRev(history.at(-1)!) ?? NULL_REV;
    const isLocal = local.get(name)?.at(-1) === history.at(-1);
    if (rev !== NULL_REV) tags.set(encoding.toLocal(name), { rev, type: isLocal ? 'local' : 'global' });
  }
  for (const source of tagSources) for (const [name, rev] of source(repo)) tags.set(name, { rev, type: '' });
  return tags.set('tip', { rev: repo.tip, type: '' });
});

const tagsByRev = derived((repo) => namesByRev(Array.from(tagsOf(repo), ([name, { rev }]) => [name, rev] as const)));

export function tagsAt(repo: Repository, rev: Rev): readonly ByteString[] {
  return tagsByRev(repo).get(rev) ?? [];
}
