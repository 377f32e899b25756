/** How bookmarks travel between repositories. */
import { range } from '../../foundation/base/collections';
import { type ByteString, type NodeId, type Rev, shortNode } from '../../foundation/base/types';
import { hidePassword, namedPaths } from '../../foundation/config/paths';
import { bookmarksOf } from '../../repository/names/bookmarks';
import { isForwardMove, moveBookmarks, type Transaction } from '../../repository/names/name-writes';
import { Repository } from '../../repository/repository';

/** How a bookmark on the sending side relates to the one on the receiving side. */
export type Relation = 'added' | 'deleted' | 'advanced' | 'behind' | 'diverged' | 'changed' | 'same';

export interface BookmarkPair {
  name: ByteString;
  relation: Relation;
  source: NodeId | undefined;
  target: NodeId | undefined;
}

type Marks = ReadonlyMap<ByteString, NodeId>;

export function bookmarkNodes(repo: Repository): Marks {
  return new Map(Array.from(bookmarksOf(repo), ([name, rev]) => [name, repo.node(rev)]));
}

/** `changed` is where one of the changesets is not here. */
export function compareBookmarks(view: Repository, sources: Marks, targets: Marks): BookmarkPair[] {
  const repo = view.unfiltered;
  const relate = (source?: NodeId, target?: NodeId): Relation => {
    if (!source || !target) return source ? 'added' : 'deleted';
    if (source === target) return 'same';
    const [from, to] = [repo.findRev(target), repo.findRev(source)];
    if (from === undefined || to === undefined) return 'changed';
    return isForwardMove(repo, from, to) ? 'advanced' : isForwardMove(repo, to, from) ? 'behind' : 'diverged';
  };
  return [...new Set([...sources.keys(), ...targets.keys()])].sort().map((name) => {
    const [source, target] = [sources.get(name), targets.get(name)];
    return { name, relation: relate(source, target), source, target };
  });
}

/** `NAME@PATH` if `[paths]` names the peer, and otherwise a number that is free or that the move continues. */
function divergentName(repo: Repository, name: ByteString, rev: Rev, url: ByteString): ByteString | undefined {
  const { config, host } = repo.ui;
  const base = name === '@' ? '' : name;
  const plain = (location: ByteString) => hidePassword(location).replace(/^file:(\/\/)?|\/$/g, '');
  const alias = namedPaths(config, host).find(({ location }) => plain(location) === plain(url))?.name;
  if (alias) return `${base}@${alias}`;
  const marks = bookmarksOf(repo);
  return range(1, 100)
    .map((number) => `${base}@${number}`)
    .find((own) => !marks.has(own) || marks.get(own) === rev || isForwardMove(repo, marks.get(own)!, rev));
}

/** The bookmarks in `explicit` are taken even where they do not move forward. `mode` is a path's `bookmarks.mode`. */
export function pullBookmarks(
  repo: Repository,
  transaction: Transaction,
  remote: Marks,
  url: ByteString,
  explicit: readonly ByteString[],
  mode?: ByteString,
): void {
  const { ui } = repo;
  const moves: [ByteString, Rev | undefined][] = [];
  for (const { name, relation, source } of mode === 'ignore'
    ? []
    : compareBookmarks(repo, remote, bookmarkNodes(repo))) {
    const rev = source === undefined ? undefined : repo.findRev(source);
    const move = (action: string) => {
      moves.push([name, rev]);
      ui.status(`${action} bookmark ${name}\n`);
    };
    if (relation === 'same') continue;
    if (relation === 'deleted') {
      if (mode === 'mirror') move('removing');
    } else if (rev === undefined) {
      if (explicit.includes(name)) ui.warn(`remote bookmark ${name} points to locally missing ${shortNode(source!)}\n`);
    } else if (relation === 'added') move('adding remote');
    else if (relation === 'advanced' || mode === 'mirror') move('updating');
    else if (explicit.includes(name)) move('importing');
    else if (relation === 'diverged') {
      const twin = divergentName(repo, name, rev, url);
      if (twin) moves.push([twin, rev]);
      ui.warn(
        twin
          ? `divergent bookmark ${name} stored as ${twin}\n`
          : `warning: failed to assign numbered name to divergent bookmark ${name}\n`,
      );
    }
  }
  if (moves.length) moveBookmarks(repo, transaction, moves);
}
