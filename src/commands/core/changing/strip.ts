import { descending } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { compare } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, type Rev, shortNode, WORKING_REV } from '../../../foundation/base/types';
import { queryRevs } from '../../../languages/revset/query';
import { strip } from '../../../operations/rewrite/strip';
import { operationsUnderWay, requireClean, requireNoOperation } from '../../../operations/unfinished';
import { cleanUpdate, showCounts } from '../../../operations/update/update';
import { Changeset } from '../../../repository/changesets/context';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import { between, descendants, isAncestor, rootsOf } from '../../../repository/graph/graph';
import { bookmarksAt, bookmarksOf } from '../../../repository/names/bookmarks';
import { moveBookmarks } from '../../../repository/names/name-writes';
import type { Repository } from '../../../repository/repository';
import { transact } from '../../../repository/transactions/transaction';
import { MergeState } from '../../../repository/workdir/merge-state';
import { setParents, setState } from '../../../repository/workdir/tracking';
import { defineCommand, flag, list, newer } from '../../framework/command';
import { bookmarkRevset } from '../history/selection';

function chosenRevs(repo: Repository, specs: ByteString[], names: ByteString[]): Rev[] {
  const bookmarks = bookmarksOf(repo);
  const absent = names.filter((name) => !bookmarks.has(name));
  if (absent.length) throw new HgError('ABORT', `bookmark '${absent.sort().join(',')}' not found`);
  // The changesets of a bookmark stay if a bookmark that is not being removed is on the same changeset.
  const unshared = names.filter((name) =>
    bookmarksAt(repo, bookmarks.get(name)!).every((other) => names.includes(other)),
  );
  return [...queryRevs(repo, [...specs, ...unshared.map(bookmarkRevset)])];
}

async function deleteBookmarks(repo: Repository, names: ByteString[]): Promise<void> {
  if (names.length)
    await transact(repo, 'bookmark', (transaction) =>
      moveBookmarks(
        repo,
        transaction,
        names.map((name) => [name, undefined]),
      ),
    );
  for (const name of names.toSorted()) repo.ui.write(`bookmark '${name}' deleted\n`);
}

/** Makes the dirstate that of another changeset, and leaves the files as they are. */
function moveDirstate(repo: Repository, target: Rev): void {
  const from = repo.context(WORKING_REV).p1;
  const to = new Changeset(repo, target);
  const pending = [...dirstateOf(repo).entries].filter(
    ([, entry]) => entry.isMerged || entry.isTracked !== entry.inFirstParent,
  );
  for (const path of [
    ...from.manifest.changesTo(to.manifest).map((change) => change.path),
    ...pending.map(([name]) => name),
  ])
    setState(repo, path, to.has(path) ? { isTracked: true, inFirstParent: true } : {});
  setParents(repo, target);
  MergeState.clear(repo);
}

/** Where the working directory goes: a parent of its stripped ancestors that stays, on its branch if possible. */
function survivingParent(repo: Repository, doomed: Set<Rev>): Rev {
  const { p1, branch } = repo.context(WORKING_REV);
  if (!doomed.has(p1.rev)) return p1.rev;
  const below = between(repo, doomed, [p1.rev])
    .flatMap((rev) => repo.parents(rev))
    .filter((rev) => !doomed.has(rev))
    .sort(descending);
  const [root] = rootsOf(repo, doomed)
    .filter((rev) => isAncestor(repo, rev, p1.rev))
    .map((rev) => repo.context(rev))
    .sort((left, right) => compare(left.node, right.node));
  return [root!.p1.rev, ...below].find((rev) => repo.context(rev).branch === branch) ?? root!.p1.rev;
}

/** An operation under way, such as a rebase, could not go on without its changesets. */
function refuseNeeded(repo: Repository, doomed: Set<Rev>): void {
  for (const operation of operationsUnderWay(repo)) {
    const needed = Array.from(doomed, (rev) => repo.node(rev)).filter((node) => operation.needs?.(repo, node));
    if (needed.length)
      throw new HgError('ABORT', `${operation.name} in progress, can't strip ${needed.map(shortNode).join(', ')}`);
  }
}

export default defineCommand({
  usage: '[-k] [-f] [-B BOOKMARK] [-r] REV...',
  summary: 'take changesets out of history, with all that builds on them',
  help: `The changesets are kept in a bundle in .hg/strip-backup, from which unbundle brings them back. If the working
  directory's parent goes, the working directory moves to its nearest ancestor that stays.`,
  changes: true,
  options: {
    rev: list('r', 'REV', 'the changesets to remove'),
    force: flag('f', 'go ahead even if uncommitted work is lost'),
    noBackup: flag('', 'keep no bundle'),
    nobackup: flag('n', ''),
    keep: flag('k', "leave the working folder's files as they are"),
    bookmark: list('B', 'BOOKMARK', 'remove this bookmark, and what leads only to it'),
    permitEmptyRevset: newer(flag('', 'succeed if there is nothing to remove')),
  },
  async run({ repo, args, options }) {
    const revs = chosenRevs(repo, [...args, ...options.rev], options.bookmark);
    if (!revs.length) await deleteBookmarks(repo, options.bookmark);
    if (!revs.length && options.permitEmptyRevset) return;
    if (!revs.length || revs.includes(NULL_REV)) throw new HgError('ABORT', 'empty revision set');
    if (revs.includes(WORKING_REV)) throw new HgError('INPUT', 'cannot strip the working directory');
    const doomed = new Set(descendants(repo, revs));
    refuseNeeded(repo, doomed);
    if (repo.parents(WORKING_REV).some((rev) => doomed.has(rev))) {
      const target = survivingParent(repo, doomed);
      if (options.keep) moveDirstate(repo, target);
      else {
        if (!options.force) {
          requireNoOperation(repo);
          requireClean(repo);
        }
        showCounts(repo, await cleanUpdate(repo, target));
      }
    }
    const roots = rootsOf(repo, doomed).map((rev) => repo.node(rev));
    await strip(repo, roots.sort(), options.noBackup || options.nobackup ? {} : { topic: 'backup' });
    await deleteBookmarks(repo, options.bookmark);
  },
});
