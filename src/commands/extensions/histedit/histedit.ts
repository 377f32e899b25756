/** Runs an edit of history to its end, or takes it back. */
import { ascending, getOrAdd } from '../../../foundation/base/collections';
import { hasCode } from '../../../foundation/base/errors';
import { basename } from '../../../foundation/base/paths';
import { type ByteString, type NodeId, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES } from '../../../foundation/match/matcher';
import type { Formatter } from '../../../languages/template/formatter';
import { readBundle } from '../../../operations/exchange/bundle/container';
import { receive } from '../../../operations/exchange/receiver';
import type { Replacement } from '../../../operations/rewrite/markers';
import { inOneTransaction, isInOneTransaction } from '../../../operations/rewrite/one-transaction';
import { updateKeepingChanges } from '../../../operations/rewrite/replay';
import { retire, showNodeChanges } from '../../../operations/rewrite/retire';
import { backupTopic, strip } from '../../../operations/rewrite/strip';
import { requireOperation } from '../../../operations/unfinished';
import { cleanUpdate, hasChanges, showCounts } from '../../../operations/update/update';
import { ancestryTest, descendants, lowest, rootsOf } from '../../../repository/graph/graph';
import { bookmarksAt } from '../../../repository/names/bookmarks';
import { moveBookmarks } from '../../../repository/names/name-writes';
import { markersOf, successorSets } from '../../../repository/obsolescence/obsolescence';
import { Repository } from '../../../repository/repository';
import { forgetUndo, transact } from '../../../repository/transactions/transaction';
import { MergeState, requireResolved } from '../../../repository/workdir/merge-state';
import { workingParentRevs } from '../../../repository/working-parents';
import { extensionSetting } from '../settings';
import { clearHisteditState, type HisteditState, readHisteditState, SAVED_PLAN, saveHisteditState } from './state';
import { commitStep, concludeStep, pendingChangesError, runStep } from './steps';

/** Gives each original its newest successors. Of the changesets that the edit made, `interim` ones were replaced again. */
function sortOut({ replacements }: HisteditState) {
  const next = new Map<NodeId, NodeId[]>();
  for (const [old, ...successors] of replacements) getOrAdd(next, old, () => []).push(...successors);
  const made = new Set([...next.values()].flat());
  const latest = (node: NodeId): NodeId[] => next.get(node)?.flatMap(latest) ?? [node];
  return {
    originals: [...next.keys()]
      .filter((node) => !made.has(node))
      .map((node): Replacement => ({ old: [node], successors: [...new Set(latest(node))] })),
    interim: [...made].filter((node) => next.has(node)),
    final: [...made].filter((node) => !next.has(node)),
  };
}

/** The user may have amended a changeset while the edit was stopped. */
function followAmendments(repo: Repository, state: HisteditState): void {
  for (const node of sortOut(state).final.filter((one) => markersOf(repo).byPredecessor.has(one)))
    state.replacements.push([node, ...successorSets(repo, node).flatMap(({ nodes }) => nodes)]);
}

/** Bookmarks on the old top of the edited changesets go to the new top, even if that is a different change. */
async function moveTopBookmarks(
  repo: Repository,
  oldTop: NodeId,
  replaced: Replacement[],
  final: NodeId[],
): Promise<void> {
  const oldRev = replaced.length ? repo.findRev(oldTop) : undefined;
  const names = oldRev === undefined ? [] : bookmarksAt(repo, oldRev);
  if (!names.length) return;
  const top = final.length
    ? Math.max(...final.flatMap((node) => repo.findRev(node) ?? []))
    : repo.context(lowest(replaced.map(({ old }) => repo.changelog.rev(old[0]!)))).p1.rev;
  const moves = names.map((name): [ByteString, Rev] => [name, top]);
  await transact(repo, 'histedit', (transaction) => moveBookmarks(repo, transaction, moves));
}

async function finish(repo: Repository, state: HisteditState, formatter: Formatter): Promise<void> {
  const isPresent = (node: NodeId) => repo.findRev(node) !== undefined;
  await updateKeepingChanges(repo, repo.changelog.rev(state.parent));
  followAmendments(repo, state);
  const { originals, interim, final } = sortOut(state);
  const inOrder = (nodes: NodeId[]) => nodes.toSorted((left, right) => repo.findRev(left)! - repo.findRev(right)!);
  const replaced = state.keeps
    ? []
    : originals
        .filter(({ old, successors }) => [...old, ...successors].every(isPresent))
        .map(({ old, successors }) => ({ old, successors: inOrder(successors) }));
  await moveTopBookmarks(repo, state.startedAt, replaced, final);
  const replacements = [...replaced, ...interim.filter(isPresent).map((node) => ({ old: [node], successors: [] }))];
  await retire(repo, 'histedit', replacements);
  clearHisteditState(repo);
  forgetUndo(repo);
  repo.hg.remove(SAVED_PLAN);
  showNodeChanges(formatter, replacements);
}

async function runSteps(repo: Repository, state: HisteditState): Promise<void> {
  const { steps } = state;
  try {
    for (const step of repo.ui.track('editing', 'changes', [...steps])) {
      // The state must not name changesets that a failure would take back.
      if (!isInOneTransaction(repo)) saveHisteditState(repo, state);
      await runStep(repo, state, step);
      steps.shift();
    }
  } catch (error) {
    if (hasCode(error, 'INTERVENTION')) saveHisteditState(repo, state);
    throw error;
  }
}

export async function runHistedit(repo: Repository, state: HisteditState, formatter: Formatter): Promise<void> {
  const { steps } = state;
  for (const [index, step] of steps.entries())
    if (step.verb === 'fold' && steps[index + 1]?.verb === 'fold') step.verb = '_multifold';
  saveHisteditState(repo, state);
  const work = () => runSteps(repo, state);
  const isOneTransaction = extensionSetting(repo.ui.config, 'histedit.singletransaction');
  await (isOneTransaction ? inOneTransaction(repo, 'histedit', work) : work());
  saveHisteditState(repo, state);
  await finish(repo, state, formatter);
}

export async function continueHistedit(view: Repository, formatter: Formatter): Promise<void> {
  const repo = view.unfiltered;
  const state = readHisteditState(repo);
  requireResolved(MergeState.read(repo));
  const isDirty = () => hasChanges(repo.context(WORKING_REV).statusSince(repo.context(WORKING_REV).p1, ALL_FILES, {}));
  const step = state.steps.shift();
  if (step && isDirty()) {
    await commitStep(repo, step);
    if (isDirty()) throw pendingChangesError();
  }
  if (step) await concludeStep(repo, state, step);
  await runHistedit(repo, state, formatter);
}

/** The user may have stripped the originals while the edit was stopped. */
async function restoreOriginals(repo: Repository, state: HisteditState): Promise<void> {
  const { hg } = repo;
  const backup = `strip-backup/${basename(state.backup)}`;
  if (repo.findRev(state.startedAt) !== undefined || !state.backup || !hg.has(backup)) return;
  const { parts } = await readBundle([hg.read(backup)!], backup);
  await receive(repo, { source: 'histedit', url: `bundle:${hg.join(backup)}` }, (receiver) => receiver.apply(parts));
  hg.remove(backup);
}

async function undo(repo: Repository, state: HisteditState): Promise<void> {
  followAmendments(repo, state);
  const { interim, final } = sortOut(state);
  const revsOf = (nodes: NodeId[]) => nodes.flatMap((node) => repo.findRev(node) ?? []).sort(ascending);
  await restoreOriginals(repo, state);
  const inside = new Set([...revsOf([state.parent]), ...descendants(repo, revsOf([...interim, ...final]))]);
  // If the user has checked out an unrelated changeset since, the working directory stays there.
  if (inside.has(workingParentRevs(repo)[0])) {
    const counts = await cleanUpdate(repo, repo.changelog.rev(state.startedAt));
    if (Object.values(counts).some(Boolean)) showCounts(repo, counts);
  }
  for (const nodes of [final, interim]) {
    // An empty fold names its parent as its result, though the edit may not have made that.
    const isOriginal = ancestryTest(repo, revsOf([state.startedAt]));
    const made = revsOf(nodes).filter((rev) => !isOriginal(rev));
    const roots = rootsOf(repo, made).map((rev) => repo.node(rev));
    await strip(repo, roots, backupTopic(repo, 'backup'));
  }
}

export async function abortHistedit(view: Repository): Promise<void> {
  requireOperation(view, 'histedit');
  try {
    await undo(view.unfiltered, readHisteditState(view));
  } catch (error) {
    view.ui.warn(
      'warning: encountered an exception during histedit --abort; the repository may not have been completely cleaned up\n',
    );
    throw error;
  } finally {
    clearHisteditState(view);
  }
}
