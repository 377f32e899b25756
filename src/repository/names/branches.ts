import { ascending, byKey, getOrAdd } from '../../foundation/base/collections';
import { type ByteString, NULL_REV, type Rev } from '../../foundation/base/types';
import { DEFAULT_BRANCH } from '../store/changelog';
import { readCache, writeCache } from './caches';
import { readPastDamage } from '../integrity/damage';
import { derived } from '../derived';
import { independent } from '../graph/graph';
import { obsoleteRevs } from '../obsolescence/obsolescence';
import type { Repository } from '../repository';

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
    // A branch that was left and taken up again has a descendant on it that is not a child.
    const heads = independent(repo, [...revsWithoutChild].sort(ascending));
    const openHeads = heads.filter((rev) => !closed.has(rev));
    branches.set(repo.ui.encoding.toLocal(name), { heads, openHeads, tip: openHeads.at(-1) ?? heads.at(-1)! });
  }
  return branches;
}

/** A cache has a line of `node o|c name` for each open or closed head. One that is behind is still a start. */
function cachedHeads(repo: Repository): [tip: Rev, heads: KnownHeads] {
  for (const name of ['branch2-visible', 'branch2-served', 'branch2-base']) {
    const { tip, lines = [] } = readCache(repo, name) ?? {};
    const heads = noHeads();
    const isSound = lines.every((line) => {
      const rev = repo.changelog.findRev(line.slice(0, 40)) ?? NULL_REV;
      getOrAdd(heads.candidates, line.slice(43), () => new Set()).add(rev);
      if (line[41] === 'c') heads.closed.add(rev);
      return rev !== NULL_REV;
    });
    if (tip !== undefined && lines.length && isSound) return [tip, heads];
  }
  return [NULL_REV, noHeads()];
}

export const branchesOf = derived((repo): ReadonlyMap<ByteString, Branch> => {
  const [tip, known] = cachedHeads(repo);
  const branches = computeBranches(repo, repo.revs(tip + 1), known);
  const describe = ([name, { heads, openHeads }]: [ByteString, Branch]) =>
    heads.map((rev) => `${repo.node(rev)} ${openHeads.includes(rev) ? 'o' : 'c'} ${repo.ui.encoding.fromLocal(name)}`);
  if (tip !== repo.tip) writeCache(repo, 'branch2-visible', [...branches].sort(byKey).flatMap(describe));
  return branches;
});
