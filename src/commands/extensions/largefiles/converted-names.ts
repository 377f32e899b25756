/** What names a changeset follows it into a converted history. */
import { attempt } from '../../../foundation/base/errors';
import { asNode, type ByteString, type NodeId, type Rev } from '../../../foundation/base/types';
import { bookmarksOf } from '../../../repository/names/bookmarks';
import { moveBookmarks } from '../../../repository/names/name-writes';
import { resolveSymbol } from '../../../repository/names/names';
import type { Repository } from '../../../repository/repository';
import { transact } from '../../../repository/transactions/transaction';

/** The new node of each old one. */
type Converted = ReadonlyMap<NodeId, NodeId>;

/** The extras that say which changeset a graft or a rebase has copied. */
const NAMES_A_SOURCE = /^(source|rebase_source|intermediate-source)$/;

export function withNewReferences(
  repo: Repository,
  description: ByteString,
  extra: ReadonlyMap<ByteString, ByteString>,
  converted: Converted,
) {
  const convertHash = (hash: ByteString) => {
    const rev = attempt(() => resolveSymbol(repo, hash), 'UNKNOWN_REVISION');
    return (rev !== undefined && converted.get(repo.node(rev))?.slice(0, hash.length)) || hash;
  };
  const convertExtra = ([key, value]: [ByteString, ByteString]): [ByteString, ByteString] => [
    key,
    (NAMES_A_SOURCE.test(key) && converted.get(asNode(value))) || value,
  ];
  return {
    description: description.replace(/\b[\da-f]{12,40}\b/g, convertHash),
    extra: new Map([...extra].map(convertExtra)),
  };
}

export async function copyBookmarks(repo: Repository, target: Repository, converted: Converted): Promise<void> {
  const moves = Array.from(bookmarksOf(repo), ([name, rev]): [ByteString, Rev] => [
    name,
    target.findRev(converted.get(repo.node(rev))!)!,
  ]);
  if (!moves.length) return;
  repo.ui.status('updating bookmarks\n');
  await transact(target, 'bookmark', (transaction) => moveBookmarks(target, transaction, moves));
}
