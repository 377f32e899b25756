/** Commits the working directory. */
import type { Bytes } from '../../foundation/base/bytes';
import type { HgDate } from '../../foundation/base/date-format';
import { HgError } from '../../foundation/base/errors';
import { type ByteString, NULL_REV, type RepoPath, type Rev, WORKING_REV } from '../../foundation/base/types';
import { ALL_FILES, type Matcher } from '../../foundation/match/matcher';
import type { FileStat } from '../../foundation/vfs/vfs';
import { addOnsOf } from '../../repository/add-ons';
import { createChangeset, type NewChangeset } from '../../repository/changesets/create-changeset';
import type { Status } from '../../repository/changesets/status';
import { dirstateOf, storedWorkingBranch } from '../../repository/dirstate/dirstate';
import { activeBookmarkMoves, moveBookmarks, type Transaction } from '../../repository/names/name-writes';
import type { Repository } from '../../repository/repository';
import { afterUnlocking, changing } from '../../repository/transactions/locks';
import { runRepositoryHooks, transact } from '../../repository/transactions/transaction';
import { currentDate, requireUser } from '../../repository/workdir/identity';
import { MergeState, requireResolved } from '../../repository/workdir/merge-state';
import { setParents, setState } from '../../repository/workdir/tracking';
import { editCommitMessage, type MessageForm } from './commit-message';

export interface CommitOptions {
  message: ByteString;
  /** Set to open the editor. */
  edit?: MessageForm;
  user?: ByteString;
  date?: HgDate;
  extra?: ReadonlyMap<ByteString, ByteString>;
  matcher?: Matcher;
  /** What to record for some files, in place of what the working folder has. */
  contents?: ReadonlyMap<RepoPath, Bytes>;
  phase?: number;
  transactionName?: string;
  allowsEmpty?: boolean;
  /** Set by an extension that commits for itself, and so skips the refusals of extensions. */
  isForced?: boolean;
}

/** Each file that was named must have a part in the commit. */
export function checkNamedFiles(
  repo: Repository,
  matcher: Matcher,
  status: Status,
  fail: (path: RepoPath, reason: string) => never,
): void {
  const dirstate = dirstateOf(repo);
  const changed = [...status.modified, ...status.added, ...status.removed];
  for (const path of matcher.kind === 'prefix' || matcher.kind === 'exact' ? matcher.named : []) {
    if (!path || changed.includes(path)) continue;
    if (status.deleted.includes(path)) fail(path, 'file not found!');
    if (repo.root.stat(path)?.kind === 'directory' || dirstate.hasFolder(path)) {
      if (!changed.some((other) => other.startsWith(`${path}/`))) fail(path, 'no match under directory!');
    } else if (!dirstate.entries.has(path)) fail(path, 'file not tracked!');
  }
}

/** Adds a changeset, and lets `pretxncommit` refuse it. */
export async function commitChangeset(repo: Repository, transaction: Transaction, change: NewChangeset): Promise<Rev> {
  const rev = createChangeset(repo, transaction, change);
  const [first, second] = change.parents;
  await runRepositoryHooks(repo, 'pretxncommit', {
    node: repo.node(rev),
    parent1: repo.node(first),
    parent2: second === NULL_REV ? '' : repo.node(second),
  });
  return rev;
}

async function commitLocked(repo: Repository, options: CommitOptions): Promise<Rev | undefined> {
  const { ui, hg } = repo;
  const { matcher = ALL_FILES } = options;
  const working = repo.context(WORKING_REV);
  const { p1, p2 } = working;
  const isMerge = p2.rev !== NULL_REV;
  if (isMerge && matcher.kind !== 'all')
    throw new HgError('ABORT', 'cannot partially commit a merge (do not specify files or patterns)');
  const fail = (path: RepoPath, reason: string) => {
    throw new HgError('INPUT', `${path}: ${reason}`);
  };
  const status = working.statusSince(p1, matcher, { onBadFile: fail });
  const shares = addOnsOf(repo).flatMap((addOn) => addOn.joinCommit?.(status, options) ?? []);
  checkNamedFiles(repo, matcher, status, fail);
  const state = MergeState.read(repo);
  requireResolved(state);
  const paths = [...status.modified, ...status.added, ...status.removed];
  const extra = new Map([['branch', storedWorkingBranch(repo)], ...(options.extra ?? [])]);
  const isNeeded = paths.length || isMerge || extra.has('close') || extra.get('branch') !== p1.extra.get('branch');
  if (!isNeeded && !(options.allowsEmpty ?? ui.config.value('ui.allowemptycommit'))) {
    MergeState.clear(repo);
    return undefined;
  }
  if (isMerge && status.deleted.length) throw new HgError('ABORT', 'cannot commit merge with missing files');

  const [user, date] = [options.user || (await requireUser(ui)), options.date ?? currentDate(ui)];
  const description = options.edit
    ? await editCommitMessage(
        repo,
        {
          user,
          date,
          extra,
          description: options.message,
          status,
          parents: working.parents,
          notes: shares.flatMap(({ notes }) => notes),
        },
        options.edit,
      )
    : options.message;
  hg.write('last-message.txt', description);
  let { phase } = options;
  for (const share of shares)
    phase = await share.prepare({ description, user: options.user, date: options.date, phase });
  const removed = new Set(status.removed);
  const statsWhenRead = new Map<RepoPath, FileStat | undefined>();
  const read = (path: RepoPath) => {
    const file = working.file(path);
    if (!removed.has(path) && !options.contents?.has(path)) statsWhenRead.set(path, repo.root.stat(path));
    const mergeNotes = state.isActive ? (state.notes.get(path) ?? new Map<string, ByteString>()) : undefined;
    return removed.has(path)
      ? undefined
      : {
          data: options.contents?.get(path) ?? file.data(),
          flags: working.flags(path),
          copiedFrom: file.copiedFrom(),
          mergeNotes,
        };
  };
  const hookArguments = { parent1: p1.node, parent2: isMerge ? p2.node : '' };
  try {
    await runRepositoryHooks(repo, 'precommit', hookArguments);
    const rev = await transact(repo, options.transactionName ?? 'commit', async (transaction) => {
      const created = await commitChangeset(repo, transaction, {
        parents: [p1.rev, p2.rev],
        paths,
        read,
        user,
        date,
        extra,
        description,
        phase,
      });
      const moves = activeBookmarkMoves(repo, [p1.rev, p2.rev], created);
      if (moves.length) moveBookmarks(repo, transaction, moves);
      for (const path of paths) setState(repo, path, removed.has(path) ? {} : { isTracked: true, inFirstParent: true });
      for (const [path, stat] of statsWhenRead) if (stat) dirstateOf(repo).proveClean(path, stat);
      setParents(repo, created);
      return created;
    });
    MergeState.clear(repo);
    const node = repo.node(rev);
    afterUnlocking(repo, async () => {
      if (repo.findRev(node) !== undefined) await runRepositoryHooks(repo, 'commit', { node, ...hookArguments });
    });
    return rev;
  } catch (error) {
    if (description !== options.message) {
      ui.write(
        "note: commit message saved in .hg/last-message.txt\nnote: use 'hg commit --logfile .hg/last-message.txt --edit' to reuse it\n",
      );
    }
    throw error;
  }
}

/** Undefined if there was nothing to commit. */
export function commitWorkingDirectory(repo: Repository, options: CommitOptions): Promise<Rev | undefined> {
  return changing(repo, () => commitLocked(repo, options));
}
