/** The heads of the named branches. */
import { ascending, byKey, getOrAdd } from '../../foundation/base/collections';
import { asNode, type ByteString, NULL_REV, type Rev } from '../../foundation/base/types';
import { derived } from '../derived';
import { independent } from '../graph/graph';
import { readPastDamage } from '../integrity/damage';
import { obsoleteRevs } from '../obsolescence/obsolescence';
import type { Repository } from '../repository';
import { DEFAULT_BRANCH } from '../store/changelog';
import { readCache, writeCache } from './caches';

export interface Branch {
  /** Ascending, closed ones included. */
  heads: Rev[];
  openHeads: Rev[];
  /** The newest open head, or else the newest head. */
  tip: Rev;
}

/** The heads that were found in earlier revisions, by branch in UTF-8, and which of them are closed. */
interface KnownHeads {
  candidates: Map<ByteString, Set<Rev>>;
  closed: Set<Rev>;
}

const noHeads = (): KnownHeads => ({ candidates: new Map(), closed: new Set() });

/** The named branches of some changesets, which come in ascending order and include their own ancestors. */
export function computeBranches(
  repo: Repository,
  revs: Iterable<Rev>,
  { candidates, closed } = noHeads(),
): Map<ByteString, Branch> {
  const fieldsOf = (rev: Rev) => readPastDamage(repo, 'branches', () => repo.changelog.branchOf(rev));
  const obsolete = obsoleteRevs(repo);

  for (const rev of revs) {
    if (obsolete.has(rev)) continue;
    const fields = fieldsOf(rev);
    const heads = getOrAdd(candidates, fields?.name ?? DEFAULT_BRANCH, () => new Set());
    for (const parent of repo.parents(rev)) heads.delete(parent);
    heads.add(rev);
    if (fields?.isClosing) closed.add(rev);
  }
  const branches = new Map<ByteString, Branch>();
  for (const [name, revsWithoutChild] of candidates) {
    // Where a branch was left and taken up again, a changeset without a child on it may still have a descendant on it.
    const heads = independent(repo, [...revsWithoutChild].sort(ascending));
    const openHeads = heads.filter((rev) => !closed.has(rev));
    branches.set(repo.ui.encoding.toLocal(name), { heads, openHeads, tip: openHeads.at(-1) ?? heads.at(-1)! });
  }
  return branches;
}

/** A line of a branch cache is `NODE o NAME` for an open head, or `NODE c NAME` for a closed one. */
const NODE_LENGTH = 40;
const STATE_AT = NODE_LENGTH + 1;
const NAME_AT = STATE_AT + 2;

const OWN_CACHE = 'branch2-visible';
/** `hg` writes one for each view of the repository. Each covers no more than the one before it. */
const USABLE_CACHES = [OWN_CACHE, 'branch2-served', 'branch2-base'];

/** Undefined if a line names an unknown changeset. */
function parseHeads(repo: Repository, lines: ByteString[]): KnownHeads | undefined {
  const heads = noHeads();
  for (const line of lines) {
    const rev = repo.changelog.findRev(asNode(line.slice(0, NODE_LENGTH))) ?? NULL_REV;
    if (rev === NULL_REV) return undefined;
    getOrAdd(heads.candidates, line.slice(NAME_AT), () => new Set()).add(rev);
    if (line[STATE_AT] === 'c') heads.closed.add(rev);
  }
  return heads;
}

function formatHeads(repo: Repository, [name, { heads, openHeads }]: [ByteString, Branch]): ByteString[] {
  const storedName = repo.ui.encoding.fromLocal(name);
  return heads.map((rev) => `${repo.node(rev)} ${openHeads.includes(rev) ? 'o' : 'c'} ${storedName}`);
}

/** A cache that was made for an earlier tip still serves: only the revisions after that need reading. */
function cachedHeads(repo: Repository): { tip: Rev; heads: KnownHeads } {
  for (const name of USABLE_CACHES) {
    const cache = readCache(repo, name);
    const heads = cache?.lines.length ? parseHeads(repo, cache.lines) : undefined;
    if (cache && heads) return { tip: cache.tip, heads };
  }
  return { tip: NULL_REV, heads: noHeads() };
}

export const branchesOf = derived((repo): ReadonlyMap<ByteString, Branch> => {
  const { tip, heads } = cachedHeads(repo);
  const branches = computeBranches(repo, repo.revs(tip + 1), heads);
  if (tip !== repo.tip) {
    const lines = [...branches].sort(byKey).flatMap((branch) => formatHeads(repo, branch));
    writeCache(repo, OWN_CACHE, lines);
  }
  return branches;
});
