/** Ends a rebase with the changesets that have moved so far. */
import { byKey } from '../../../foundation/base/collections';
import type { ByteString, NodeId, Rev } from '../../../foundation/base/types';
import { openFormatter } from '../../../languages/template/formatter';
import type { Replacement } from '../../../operations/rewrite/markers';
import { retire, showNodeChanges } from '../../../operations/rewrite/retire';
import { mergeInto, UPDATE_LABELS } from '../../../operations/update/update';
import { addOnsOf } from '../../../repository/add-ons';
import { bookmarksOf } from '../../../repository/names/bookmarks';
import { setActiveBookmark } from '../../../repository/names/name-writes';
import { isEvolutionEnabled, obsoleteRevs } from '../../../repository/obsolescence/obsolescence';
import type { Repository } from '../../../repository/repository';
import { forgetUndo } from '../../../repository/transactions/transaction';
import { workingParentRevs } from '../../../repository/working-parents';
import type { Rebase } from './rebase';
import { clearRebaseState, type Move, type RebaseState } from './state';

function replacementsOf(repo: Repository, moved: [Rev, Move][], collapsed: Rev | undefined): Replacement[] {
  const replacements: Replacement[] = [];
  const joined: NodeId[] = [];
  const hasMarker = (rev: Rev) => isEvolutionEnabled(repo.ui.config) && obsoleteRevs(repo).has(rev);
  for (const [source, { result, isSkipped }] of moved) {
    const node = repo.node(source);
    if (isSkipped && hasMarker(source)) continue;
    if (isSkipped) replacements.push({ old: [node], successors: [] });
    else if (collapsed === undefined) replacements.push({ old: [node], successors: [repo.node(result!)] });
    else joined.push(node);
  }
  if (joined.length) replacements.push({ old: joined, successors: [repo.node(collapsed!)] });
  return replacements;
}

async function returnHome(repo: Repository, { moves, startedAt }: RebaseState): Promise<void> {
  const home = moves.get(startedAt)?.result ?? startedAt;
  const [first, second] = workingParentRevs(repo);
  if (home === first || (home === second && second >= 0)) return;
  repo.ui.note('update back to initial working directory parent\n');
  await mergeInto(repo, home, { check: 'linear', labels: UPDATE_LABELS });
}

export async function finishRebase(rebase: Rebase, template: ByteString | undefined): Promise<void> {
  const { repo, state } = rebase;
  const { ui } = repo;
  const formatter = await openFormatter(ui, undefined, 'rebase', template);
  const collapsed = state.collapses ? await rebase.collapse() : undefined;
  const copies = new Map(Array.from(state.moves, ([rev, move]) => [rev, move.isSkipped ? undefined : move.result]));
  for (const addOn of addOnsOf(repo)) await addOn.afterRebase?.(copies);
  await returnHome(repo, state);
  const moved = [...state.moves].filter(([rev, { result }]) => result !== undefined && result !== rev).sort(byKey);
  const replacements = replacementsOf(repo, moved, collapsed);
  const results = new Map(moved.map(([rev, { result }]) => [rev, result!]));
  await retire(repo, 'rebase', state.keeps ? [] : replacements, results);
  clearRebaseState(repo);
  ui.note('rebase completed\n');
  forgetUndo(repo);
  const skipped = [...state.moves.values()].filter(({ isSkipped }) => isSkipped).length;
  if (skipped) ui.note(`${skipped} revisions have been skipped\n`);
  showNodeChanges(formatter, replacements);
  if (bookmarksOf(repo).get(state.bookmark ?? '') === workingParentRevs(repo)[0])
    setActiveBookmark(repo, state.bookmark);
}
