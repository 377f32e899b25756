/** Refuses a push that would surprise those who pull from the peer. */
import { byKey, getOrAdd } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { type ByteString, type NodeId, type Rev, shortNode } from '../../foundation/base/types';
import { headsOf, independent } from '../../repository/graph/graph';
import { bookmarksAt } from '../../repository/names/bookmarks';
import { branchesOf } from '../../repository/names/branches';
import { extinctRevs, instabilitiesOf, obsoleteRevs } from '../../repository/obsolescence/obsolescence';
import { Repository } from '../../repository/repository';
import { DEFAULT_BRANCH } from '../../repository/store/changelog';

const HEADS_HINT = "merge or see 'hg help push' for details about pushing new heads";
const MOST_HEADS_NAMED = 4;

export function refuseTroubled(repo: Repository, revs: readonly Rev[]): void {
  for (const rev of headsOf(repo, revs)) {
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

function forecastBranch(
  repo: Repository,
  branch: ByteString,
  before: NodeId[],
  pushed: Rev[],
  excused: ReadonlySet<NodeId>,
): BranchForecast {
  const unknown = before.filter((node) => repo.findRev(node) === undefined).sort();
  // A head that was rewritten here will be hidden there too.
  const kept = before.flatMap((node) => repo.findRev(node) ?? []).filter((rev) => !extinctRevs(repo).has(rev));
  const after = independent(repo, [...kept, ...headsOf(repo, pushed)]).map((rev) => repo.node(rev));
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
  revs: readonly Rev[],
  remote: ReadonlyMap<ByteString, NodeId[]>,
  excused: ReadonlySet<NodeId>,
): void {
  const repo = view.unfiltered;
  const byBranch = new Map<ByteString, Rev[]>();
  for (const rev of revs) getOrAdd(byBranch, repo.context(rev).branch, () => []).push(rev);

  const forecasts = [...byBranch]
    .sort(byKey)
    .map(([branch, pushed]) => forecastBranch(repo, branch, remote.get(branch) ?? [], pushed, excused));
  for (const forecast of forecasts) describeForecast(repo, forecast);
  const refused = forecasts.find(({ surplus }) => surplus.length);
  if (!refused) return;
  throw new HgError(
    'STATE',
    refusalMessage(repo, refused),
    refused.unknown.length ? `pull and ${HEADS_HINT}` : HEADS_HINT,
  );
}
