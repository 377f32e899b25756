/** How bookmarks travel between repositories. */
import { range } from '../../foundation/base/collections';
import { type ByteString, type NodeId, type Rev, shortNode } from '../../foundation/base/types';
import { hidePassword, namedPaths } from '../../foundation/config/paths';
import { bookmarksOf } from '../../repository/names/bookmarks';
import { isForwardMove } from '../../repository/names/name-writes';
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

const HIGHEST_SUFFIX = 99;

/** A copy that a pull made, named `NAME@SUFFIX`. It never leaves its repository. */
export const isDivergent = (name: ByteString): boolean => name.includes('@') && !name.endsWith('@');

export function bookmarkNodes(repo: Repository): Marks {
  return new Map(Array.from(bookmarksOf(repo), ([name, rev]) => [name, repo.node(rev)]));
}

/** The relation is `changed` where one of the two changesets is not known locally. */
export function compareBookmarks(view: Repository, sources: Marks, targets: Marks): BookmarkPair[] {
  const repo = view.unfiltered;
  const relate = (source?: NodeId, target?: NodeId): Relation => {
    if (!source || !target) return source ? 'added' : 'deleted';
    if (source === target) return 'same';
    const from = repo.findRev(target);
    const to = repo.findRev(source);
    if (from === undefined || to === undefined) return 'changed';
    if (isForwardMove(repo, from, to)) return 'advanced';
    return isForwardMove(repo, to, from) ? 'behind' : 'diverged';
  };
  return [...new Set([...sources.keys(), ...targets.keys()])].sort().map((name) => {
    const source = sources.get(name);
    const target = targets.get(name);
    return { name, relation: relate(source, target), source, target };
  });
}

/** `NAME@PATH` if `[paths]` names the peer. Otherwise `NAME@N`, with the first N that is free or can move forward to `rev`. */
function divergentName(repo: Repository, name: ByteString, rev: Rev, url: ByteString): ByteString | undefined {
  const { config, host } = repo.ui;
  const base = name === '@' ? '' : name;
  const plain = (location: ByteString) => hidePassword(location).replace(/^file:(\/\/)?|\/$/g, '');
  const alias = namedPaths(config, host).find(({ location }) => plain(location) === plain(url))?.name;
  if (alias) return `${base}@${alias}`;
  const marks = bookmarksOf(repo);
  return range(1, HIGHEST_SUFFIX + 1)
    .map((number) => `${base}@${number}`)
    .find((own) => !marks.has(own) || marks.get(own) === rev || isForwardMove(repo, marks.get(own)!, rev));
}

/** How a pull reports that it takes over a remote bookmark. Undefined if it does not. */
function verbForTaking(relation: Relation, isExplicit: boolean, mirrors: boolean): string | undefined {
  if (relation === 'added') return 'adding remote';
  if (relation === 'advanced' || mirrors) return 'updating';
  return isExplicit ? 'importing' : undefined;
}

export interface BookmarkPlan {
  moves: [ByteString, Rev | undefined][];
  /** What to tell the user, in the order of the names. */
  messages: [channel: 'status' | 'warn', text: ByteString][];
}

export interface BookmarkRules {
  /** These are taken even where they do not move forward. */
  explicitBookmarks?: readonly ByteString[];
  /** A path's `bookmarks.mode`. */
  bookmarksMode?: ByteString;
}

/** What a pull does to the bookmarks, once the changesets are there. */
export function planBookmarks(
  repo: Repository,
  remote: Marks,
  url: ByteString,
  { explicitBookmarks = [], bookmarksMode }: BookmarkRules,
): BookmarkPlan {
  const plan: BookmarkPlan = { moves: [], messages: [] };
  if (bookmarksMode === 'ignore') return plan;
  const mirrors = bookmarksMode === 'mirror';
  const warn = (text: ByteString) => plan.messages.push(['warn', text]);
  const move = (verb: string, name: ByteString, rev?: Rev) => {
    plan.moves.push([name, rev]);
    if (!mirrors) plan.messages.push(['status', `${verb} bookmark ${name}\n`]);
  };
  const storeDivergent = (name: ByteString, rev: Rev) => {
    const copy = divergentName(repo, name, rev, url);
    if (!copy) return warn(`warning: failed to assign numbered name to divergent bookmark ${name}\n`);
    plan.moves.push([copy, rev]);
    return warn(`divergent bookmark ${name} stored as ${copy}\n`);
  };
  for (const { name, relation, source } of compareBookmarks(repo, remote, bookmarkNodes(repo))) {
    if (relation === 'same') continue;
    if (relation === 'deleted') {
      if (mirrors) move('removing', name);
      continue;
    }
    const rev = repo.findRev(source!);
    const isExplicit = explicitBookmarks.includes(name);
    if (rev === undefined) {
      if (isExplicit) warn(`remote bookmark ${name} points to locally missing ${shortNode(source!)}\n`);
      continue;
    }
    const verb = verbForTaking(relation, isExplicit, mirrors);
    if (verb) move(verb, name, rev);
    else if (relation === 'diverged') storeDivergent(name, rev);
  }
  return plan;
}
