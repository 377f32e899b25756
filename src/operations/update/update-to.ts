/** `hg update` as the user sees it: the target, the check for uncommitted changes, the report and the active bookmark. */
import { type ByteString, type Rev, WORKING_REV } from '../../foundation/base/types';
import { activeBookmark, bookmarksOf } from '../../repository/names/bookmarks';
import { activeBookmarkMoves, moveBookmarks, setActiveBookmark } from '../../repository/names/name-writes';
import { Repository } from '../../repository/repository';
import { transact } from '../../repository/transactions/transaction';
import { requireClean } from '../unfinished';
import type { MergeCounts } from './apply';
import { defaultUpdateTarget, mentionOtherTargets } from './destination';
import { cleanUpdate, mergeInto, type MergeOptions, showCounts, UPDATE_LABELS } from './update';

async function bringBookmarkAlong(repo: Repository, from: Rev, to: Rev): Promise<void> {
  const { ui } = repo;
  const name = ui.label(activeBookmark(repo)!, 'bookmarks.active');
  if (from === to) return;
  const moves = activeBookmarkMoves(repo, [from], to);
  if (!moves.length) return switchBookmark(repo, undefined);
  await transact(repo, 'bookmark', (transaction) => moveBookmarks(repo, transaction, moves));
  ui.status(`updating bookmark ${name}\n`);
}

function switchBookmark(repo: Repository, name: ByteString | undefined): void {
  const { ui } = repo;
  const active = activeBookmark(repo);
  // The file may still name a bookmark that is gone.
  if (name === active) return setActiveBookmark(repo, name);
  ui.status(
    name === undefined
      ? `(leaving bookmark ${ui.label(active!, 'bookmarks')})\n`
      : `(activating bookmark ${ui.label(name, 'bookmarks.active')})\n`,
  );
  setActiveBookmark(repo, name);
}

export interface UpdateOptions {
  clean?: boolean;
  check?: boolean;
  merge?: boolean;
}

/** The value of `commands.update.check`, unless a flag overrides it. */
function changesPolicy({ ui }: Repository, { check, merge }: UpdateOptions) {
  const configured = ui.config.value('commands.update.check');
  if (check) return 'abort';
  if (merge || check === false) return 'none';
  return merge === false ? 'abort' : configured;
}

function moveWorkingDirectory(repo: Repository, rev: Rev, options: UpdateOptions): Promise<MergeCounts> {
  const policy = changesPolicy(repo, options);
  if (policy === 'abort' && !options.clean) requireClean(repo, true);
  if (options.clean) return cleanUpdate(repo, rev);
  let check: MergeOptions['check'] = 'linear';
  if (policy === 'noconflict') check = 'noconflict';
  else if (policy === 'none' || policy === 'abort') check = 'none';
  return mergeInto(repo, rev, { check, labels: UPDATE_LABELS });
}

/** Updates to `chosen`, or to the default target. Activates `bookmark` if it names one. Returns the exit code. */
export async function updateTo(
  repo: Repository,
  chosen: Rev | undefined,
  bookmark: ByteString | undefined,
  options: UpdateOptions = {},
): Promise<number> {
  const { ui } = repo;
  const target =
    chosen === undefined ? defaultUpdateTarget(repo, !!options.clean) : { rev: chosen, movesBookmark: false, bookmark };
  const from = repo.context(WORKING_REV).p1.rev;
  const counts = await moveWorkingDirectory(repo, target.rev, options);
  showCounts(repo, counts);
  if (counts.unresolved) ui.status("use 'hg resolve' to retry unresolved file merges\n");

  if (target.movesBookmark && !counts.unresolved) await bringBookmarkAlong(repo, from, target.rev);
  else if (target.bookmark !== undefined && bookmarksOf(repo).has(target.bookmark))
    switchBookmark(repo, target.bookmark);
  else if (chosen !== undefined) switchBookmark(repo, undefined);
  if (chosen === undefined) mentionOtherTargets(repo);
  return counts.unresolved ? 1 : 0;
}
