import { type ByteString, type Rev, WORKING_REV } from '../../foundation/base/types';
import { useMergeTool } from '../merge/tool-choice';
import { requireClean } from '../unfinished';
import { defaultUpdateTarget, mentionOtherTargets } from './destination';
import { cleanUpdate, mergeInto, showCounts, UPDATE_LABELS } from './update';
import { activeBookmark, bookmarksOf } from '../../repository/names/bookmarks';
import { activeBookmarkMoves, moveBookmarks, setActiveBookmark } from '../../repository/names/name-writes';
import { Repository } from '../../repository/repository';
import { transact } from '../../repository/transactions/transaction';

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
  if (name === active) return;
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
  tool?: ByteString;
}

/** Goes to a changeset, or to the usual place. `bookmark` becomes active if it is one. Returns the exit code. */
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

  const configured = ui.config.value('commands.update.check');
  const policy = options.check
    ? 'abort'
    : options.merge || options.check === false
      ? 'none'
      : options.merge === false
        ? 'abort'
        : configured;
  if (policy === 'abort' && !options.clean) requireClean(repo, true);
  useMergeTool(ui, options.tool);
  const check = policy === 'noconflict' ? 'noconflict' : policy === 'none' || policy === 'abort' ? 'none' : 'linear';
  const counts = await (options.clean
    ? cleanUpdate(repo, target.rev)
    : mergeInto(repo, target.rev, { check, labels: UPDATE_LABELS }));
  showCounts(repo, counts);
  if (counts.unresolved) ui.status("use 'hg resolve' to retry unresolved file merges\n");

  if (target.movesBookmark && !counts.unresolved) await bringBookmarkAlong(repo, from, target.rev);
  else if (target.bookmark !== undefined && bookmarksOf(repo).has(target.bookmark))
    switchBookmark(repo, target.bookmark);
  else if (chosen !== undefined) switchBookmark(repo, undefined);
  if (chosen === undefined) mentionOtherTargets(repo);
  return counts.unresolved ? 1 : 0;
}
