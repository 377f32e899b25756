/** Refuses a push that would surprise those who pull from the peer. */
import { byKey, getOrAdd } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { type ByteString, type NodeId, type Rev, shortNode } from '../../foundation/base/types';
import { bookmarksAt } from '../../repository/names/bookmarks';
import { branchesOf } from '../../repository/names/branches';
import { headsOf, independent } from '../../repository/graph/graph';
import { extinctRevs, instabilitiesOf, obsoleteRevs } from '../../repository/obsolescence/obsolescence';
import { Repository } from '../../repository/repository';
import { DEFAULT_BRANCH } from '../../repository/store/changelog';

const HEADS_HINT = "merge or see 'hg help push' for details about pushing new heads";

export function refuseTroubled(repo: Repository, revs: readonly Rev[]): void {
  for (const rev of headsOf(repo, revs)) {
    const trouble = obsoleteRevs(repo).has(rev) ? 'obsolete' : instabilitiesOf(repo, rev)[0];
    if (trouble) throw new HgError('ABORT', `push includes ${trouble} changeset: ${shortNode(repo.node(rev))}!`);
  }
}

function refuseNewBranches(repo: Repository, names: ByteString[]): void {
  const closed = names.filter((name) => !branchesOf(repo).get(name)?.openHeads.length).length;
  if (!names.length) return;
  throw new HgError(
    'STATE',
    `push creates new remote branches: ${names.join(', ')}${closed ? ` (${closed} closed)` : ''}`,
    "use 'hg push --new-branch' to create new remote branches",
  );
}

/** `excused` are heads that a bookmark explains. */
export function refuseNewHeads(
  view: Repository,
  revs: readonly Rev[],
  remote: ReadonlyMap<ByteString, NodeId[]>,
  excused: ReadonlySet<NodeId>,
  allowsNewBranch: boolean,
): void {
  const repo = view.unfiltered;
  const { ui } = repo;
  const byBranch = new Map<ByteString, Rev[]>();
  for (const rev of revs) getOrAdd(byBranch, repo.context(rev).branch, () => []).push(rev);
  if (!allowsNewBranch) refuseNewBranches(view, [...byBranch.keys()].filter((name) => !remote.has(name)).sort());

  let refusal: HgError | undefined;
  for (const [branch, pushed] of [...byBranch].sort(byKey)) {
    const before = remote.get(branch) ?? [];
    const unknown = before.filter((node) => repo.findRev(node) === undefined).sort();
    // A head that was rewritten here will be hidden there too.
    const kept = before.flatMap((node) => repo.findRev(node) ?? []).filter((rev) => !extinctRevs(repo).has(rev));
    const after = independent(repo, [...kept, ...headsOf(repo, pushed)]).map((rev) => repo.node(rev));
    if (unknown.length) {
      const shown = ui.isVerbose ? unknown : unknown.slice(0, 4);
      const others = unknown.length > shown.length ? ` and ${unknown.length - shown.length} others` : '';
      ui.status(
        `remote has heads on branch '${branch}' that are not known locally: ${shown.map(shortNode).join(' ')}${others}\n`,
      );
    }
    if (after.length + unknown.length <= Math.max(before.length, 1)) continue;
    const surplus = before.length ? after.filter((node) => !excused.has(node) && !before.includes(node)).sort() : after;
    if (!surplus.length) continue;
    const [bookmark] = bookmarksAt(repo, repo.findRev(surplus[0]!)!);
    const where =
      branch === DEFAULT_BRANCH ? (bookmark ? ` with bookmark '${bookmark}'` : '') : ` on branch '${branch}'`;
    const message = before.length
      ? `push creates new remote head ${shortNode(surplus[0]!)}${where}`
      : `push creates new branch '${branch}' with multiple heads`;
    refusal ??= new HgError('STATE', message, (unknown.length ? 'pull and ' : '') + HEADS_HINT);
    ui.note(`new remote heads on branch '${branch}':\n${surplus.map((node) => ` ${shortNode(node)}\n`).join('')}`);
  }
  if (refusal) throw refusal;
}
