/** The end of every rewrite: bookmarks move to the new changesets, and the old ones are stripped or marked obsolete. */
import { byKey } from '../../foundation/base/collections';
import { type ByteString, type NodeId, NULL_REV, type Rev } from '../../foundation/base/types';
import type { Formatter } from '../../languages/template/formatter';
import { dictOf, listOf, type Value } from '../../languages/template/values';
import { ancestors, descendants, isAncestor, rootsOf } from '../../repository/graph/graph';
import { bookmarksOf } from '../../repository/names/bookmarks';
import { divergentBookmarks, moveBookmarks, retractPhase, type Transaction } from '../../repository/names/name-writes';
import { ARCHIVED } from '../../repository/names/phases';
import { addMarkers } from '../../repository/obsolescence/marker-writes';
import { isEvolutionEnabled } from '../../repository/obsolescence/obsolescence';
import { Repository } from '../../repository/repository';
import { transact } from '../../repository/transactions/transaction';
import { markersFor, type Replacement } from './markers';
import { outsideTransaction } from './one-transaction';
import { backupTopic, saveBackup, type StripOptions, stripWhereSafe } from './strip';

/** Where each replaced changeset's bookmarks go: to its newest successor, or else its nearest ancestor that stays. */
function bookmarkTargets(repo: Repository, replacements: Replacement[]): Map<Rev, Rev> {
  const revsOf = (nodes: NodeId[]) => nodes.map((node) => repo.changelog.rev(node));
  const replaced = new Set(revsOf(replacements.flatMap(({ old }) => old)));
  const nearest = (dropped: Rev) => {
    for (const rev of ancestors(repo, [dropped])) if (!replaced.has(rev)) return rev;
    return NULL_REV;
  };
  return new Map(
    replacements.flatMap(({ old, successors }) =>
      revsOf(old).map((rev) => [rev, successors.length ? Math.max(...revsOf(successors)) : nearest(rev)] as const),
    ),
  );
}

function bookmarkMoves(repo: Repository, targets: Map<Rev, Rev>, created: Rev[]): [ByteString, Rev | undefined][] {
  return [...bookmarksOf(repo)].flatMap(([name, rev]) => {
    const target = targets.get(rev);
    if (target === undefined) return [];
    // Rebasing onto a divergent copy of a bookmark settles the divergence.
    const passed = rootsOf(
      repo,
      created.filter((one) => isAncestor(repo, one, target)),
    ).flatMap((root) => repo.parents(root));
    const settled = divergentBookmarks(repo, name, (at) => passed.includes(at) && !repo.parents(rev).includes(at));
    return [[name, target], ...settled.map((other) => [other, undefined])] as [ByteString, Rev | undefined][];
  });
}

const cleansUpByArchiving = ({ ui, layout }: Repository) =>
  layout.requirements.has('exp-archived-phase') && ui.config.value('experimental.cleanup-as-archived');

/** Whether the old changesets of a rewrite stay in the store, out of sight. */
export const hidesReplaced = (repo: Repository) => isEvolutionEnabled(repo.ui.config) || cleansUpByArchiving(repo);

async function archiveReplaced(repo: Repository, transaction: Transaction, nodes: NodeId[], { topic }: StripOptions) {
  if (!nodes.length) return;
  const revs = nodes.map((node) => repo.changelog.rev(node));
  retractPhase(repo, transaction, revs, ARCHIVED);
  if (topic) await saveBackup(repo, [...descendants(repo, revs)], nodes[0]!, topic);
}

/** `moves` says where the bookmarks of some changesets go, whether or not those are replaced. */
export async function retire(
  view: Repository,
  operation: string,
  replacements: Replacement[],
  moves: ReadonlyMap<Rev, Rev> = new Map(),
): Promise<void> {
  const repo = view.unfiltered;
  const targets = new Map([...bookmarkTargets(repo, replacements), ...moves]);
  if (!targets.size) return;
  const usesMarkers = isEvolutionEnabled(repo.ui.config);
  const archives = !usesMarkers && cleansUpByArchiving(repo);
  const replaced = replacements.flatMap(({ old }) => old);
  // In `hg` the other rewrites keep a backup whatever the setting says.
  const backup = operation === 'amend' || operation === 'rebase' ? backupTopic(repo, operation) : { topic: operation };
  await transact(repo, 'cleanup', async (transaction) => {
    const created = replacements.flatMap(({ successors }) => successors.map((node) => repo.changelog.rev(node)));
    const moved = bookmarkMoves(repo, targets, created);
    if (moved.length) moveBookmarks(repo, transaction, moved);
    if (usesMarkers) addMarkers(repo, transaction, await markersFor(repo, operation, replacements));
    if (archives) await archiveReplaced(repo, transaction, replaced, backup);
  });
  if (usesMarkers || archives) return;
  await outsideTransaction(repo, () => stripWhereSafe(repo, replaced, backup));
}

/** What `-T json` shows of a rewrite. */
export function showNodeChanges(formatter: Formatter, replacements: Replacement[]): void {
  const changes = replacements.flatMap(({ old, successors }) =>
    old.map((node): [ByteString, Value] => [node, listOf(successors, 'node')]),
  );
  formatter.item({ fields: { nodechanges: dictOf(changes.sort(byKey), 'oldnode', 'newnodes') } }, () => '');
  formatter.end();
}
