import { HgError } from '../../base/errors';
import { type ByteString, type Rev, WORKING_REV } from '../../base/types';
import { defaultUpdateTarget, mentionOtherTargets } from '../../merge/destination';
import { requireClean, requireNoOperation } from '../../merge/unfinished';
import { cleanUpdate, mergeInto, showCounts } from '../../merge/update';
import { activeBookmark, bookmarksOf } from '../../repo/bookmarks';
import { activeBookmarkMoves, moveBookmarks, setActiveBookmark } from '../../repo/name-writes';
import type { Repository } from '../../repo/repository';
import { querySingle } from '../../revset/query';
import { transact } from '../../workdir/transaction';
import { atMostOne, defineCommand, flag, text } from '../command';
import { findByDate, toolOption, useMergeTool } from './commit-options';

export const UPDATE_LABELS = ['working copy', 'destination', 'working copy parent'];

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

export default defineCommand({
  usage: '[-C|-c|-m] [-d DATE] [[-r] REV]',
  summary: 'move the working directory to a changeset',
  help: `Goes to the newest head of the current branch, unless told where. Uncommitted changes are merged in if the
    target is an ancestor or a descendant; otherwise choose --merge or --clean. Exits with 1 if there are conflicts.`,
  changes: true,
  argumentCount: [0, 1],
  options: {
    clean: flag('C', 'discard uncommitted changes, with no backup'),
    check: flag('c', 'refuse if there are uncommitted changes'),
    merge: flag('m', 'merge uncommitted changes, wherever the target is'),
    date: text('d', 'DATE', 'go to the newest changeset of these dates'),
    rev: text('r', 'REV', 'where to go'),
    ...toolOption,
  },
  async run({ ui, repo, args: [given], options }) {
    atMostOne(options, 'clean', 'check', 'merge');
    if (options.rev && given) throw new HgError('INPUT', 'please specify just one revision');
    const spec = options.rev || given;
    if (ui.config.boolean('commands', 'update.requiredest') && !spec && !options.date) {
      throw new HgError('INPUT', 'you must specify a destination', 'for example: hg update ".::"');
    }
    if (options.date && spec) throw new HgError('INPUT', "you can't specify a revision and a date");
    requireNoOperation(repo, ({ isClearedByUpdate, name }) => isClearedByUpdate || name === 'merge');
    for (const file of ['graftstate', 'updatestate']) repo.hg.remove(file);
    const chosen = options.date ? findByDate(repo, options.date) : spec ? querySingle(repo, spec).rev : undefined;
    if (chosen === WORKING_REV) throw new HgError('ABORT', 'working directory revision cannot be specified');
    const target =
      chosen === undefined
        ? defaultUpdateTarget(repo, !!options.clean)
        : { rev: chosen, movesBookmark: false, bookmark: spec };
    const from = repo.context(WORKING_REV).p1.rev;

    const configured = ui.config.get('commands', 'update.check');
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
  },
});
