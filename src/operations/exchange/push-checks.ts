/** Refuses a push that would surprise those who pull from the peer. */
import { byKey, getOrAdd } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { type ByteString, type NodeId, type Rev, shortNode } from '../../foundation/base/types';
import { headsOf, independent, onlyIn } from '../../repository/graph/graph';
import { bookmarksAt } from '../../repository/names/bookmarks';
import { branchesOf } from '../../repository/names/branches';
import { phaseOf, PUBLIC } from '../../repository/names/phases';
import { relevantMarkers } from '../../repository/obsolescence/marker-writes';
import { instabilitiesOf, markersOf, obsoleteRevs } from '../../repository/obsolescence/obsolescence';
import { Repository } from '../../repository/repository';
import { DEFAULT_BRANCH } from '../../repository/store/changelog';

const HEADS_HINT = "merge or see 'hg help push' for details about pushing new heads";
const MOST_HEADS_NAMED = 4;

/** What is being pushed. */
export interface Push {
  /** The changesets that the peer lacks, ascending. */
  revs: readonly Rev[];
  /** Those, and their ancestors that the peer has, descending. */
  shared: readonly Rev[];
  /** The heads that the user named. */
  heads?: readonly Rev[];
}

/** Looks at the heads of all that is pushed, also those that the peer has. */
export function refuseTroubled(repo: Repository, { shared, heads }: Push): void {
  if (!markersOf(repo).all.length) return;
  const members = new Set(shared);
  const areAllSent = heads?.every((rev) => members.has(rev));
  for (const rev of areAllSent ? heads! : headsOf(repo, shared)) {
    const trouble = obsoleteRevs(repo).has(rev) ? 'obsolete' : instabilitiesOf(repo, rev)[0];
    if (trouble) throw new HgError('ABORT', `push includes ${trouble} changeset: ${shortNode(repo.node(rev))}!`);
  }
}

export function refuseNewBranches(
  repo: Repository,
  revs: readonly Rev[],
  remote: ReadonlyMap<ByteString, NodeId[]>,
): void {
  const pushed = new Set(revs.map((rev) => repo.unfiltered.context(rev).branch));
  const names = [...pushed].filter((name) => !remote.has(name)).sort();
  if (!names.length) return;
  const closed = names.filter((name) => !branchesOf(repo).get(name)?.openHeads.length).length;
  throw new HgError(
    'STATE',
    `push creates new remote branches: ${names.join(', ')}${closed ? ` (${closed} closed)` : ''}`,
    "use 'hg push --new-branch' to create new remote branches",
  );
}

/** What a push does to the heads of one of the peer's branches. */
interface BranchForecast {
  branch: ByteString;
  /** Whether the peer does not have the branch yet. */
  isNew: boolean;
  /** The peer's heads that are not known locally, sorted. */
  unknown: NodeId[];
  /** The heads that are reason to refuse the push. */
  surplus: NodeId[];
}

/**
 * Finds the heads that the markers of a push will hide on the peer. Such a head has only changesets of its own that are
 * mutable, are not pushed, and are replaced or pruned by a marker that goes along.
 */
function supersededHeads(repo: Repository, { shared }: Push, branch: ByteString, heads: readonly Rev[]): Set<Rev> {
  if (!markersOf(repo).all.length) return new Set();
  const sharedNodes = shared.map((rev) => repo.node(rev));
  const replaced = new Set(relevantMarkers(repo, sharedNodes).map(({ predecessor }) => predecessor));
  const pushed = new Set(shared);
  const vanishes = (rev: Rev) => phaseOf(repo, rev) !== PUBLIC && !pushed.has(rev) && replaced.has(repo.node(rev));
  const standing = new Set(heads);
  const superseded = new Set<Rev>();
  for (const head of heads.filter(vanishes)) {
    standing.delete(head);
    const own = onlyIn(repo, [head], standing).filter((rev) => repo.context(rev).branch === branch);
    (own.every(vanishes) ? superseded : standing).add(head);
  }
  return superseded;
}

function forecastBranch(
  repo: Repository,
  push: Push,
  [branch, sent]: [ByteString, Rev[]],
  before: NodeId[],
  excused: ReadonlySet<NodeId>,
): BranchForecast {
  const unknown = before.filter((node) => repo.findRev(node) === undefined).sort();
  const known = before.flatMap((node) => repo.findRev(node) ?? []);
  const heads = independent(repo, [...new Set([...known, ...headsOf(repo, sent)])]);
  const superseded = supersededHeads(repo, push, branch, heads);
  const after = heads.filter((rev) => !superseded.has(rev)).map((rev) => repo.node(rev));
  const isNew = !before.length;
  const gainsHeads = after.length + unknown.length > Math.max(before.length, 1);
  if (!gainsHeads) return { branch, isNew, unknown, surplus: [] };
  const surplus = isNew ? after.sort() : after.filter((node) => !excused.has(node) && !before.includes(node)).sort();
  return { branch, isNew, unknown, surplus };
}

function describeForecast({ ui }: Repository, { branch, unknown, surplus }: BranchForecast): void {
  if (unknown.length) {
    const shown = ui.isVerbose ? unknown : unknown.slice(0, MOST_HEADS_NAMED);
    const others = unknown.length > shown.length ? ` and ${unknown.length - shown.length} others` : '';
    ui.status(
      `remote has heads on branch '${branch}' that are not known locally: ${shown.map(shortNode).join(' ')}${others}\n`,
    );
  }
  if (surplus.length)
    ui.note(`new remote heads on branch '${branch}':\n${surplus.map((node) => ` ${shortNode(node)}\n`).join('')}`);
}

function refusalMessage(repo: Repository, { branch, isNew, surplus }: BranchForecast): ByteString {
  if (isNew) return `push creates new branch '${branch}' with multiple heads`;
  const head = surplus[0]!;
  const message = `push creates new remote head ${shortNode(head)}`;
  if (branch !== DEFAULT_BRANCH) return `${message} on branch '${branch}'`;
  const [bookmark] = bookmarksAt(repo, repo.findRev(head)!);
  return bookmark ? `${message} with bookmark '${bookmark}'` : message;
}

/** `excused` may become heads, because a bookmark that is pushed points to them. */
export function refuseNewHeads(
  view: Repository,
  push: Push,
  remote: ReadonlyMap<ByteString, NodeId[]>,
  excused: ReadonlySet<NodeId>,
): void {
  const repo = view.unfiltered;
  const byBranch = new Map<ByteString, Rev[]>();
  for (const rev of push.revs) getOrAdd(byBranch, repo.context(rev).branch, () => []).push(rev);

  const forecasts = [...byBranch]
    .sort(byKey)
    .map((sent) => forecastBranch(repo, push, sent, remote.get(sent[0]) ?? [], excused));
  for (const forecast of forecasts) describeForecast(repo, forecast);
  const refused = forecasts.find(({ surplus }) => surplus.length);
  if (!refused) return;
  throw new HgError(
    'STATE',
    refusalMessage(repo, refused),
    refused.unknown.length ? `pull and ${HEADS_HINT}` : HEADS_HINT,
  );
}
