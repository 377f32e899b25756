/** Commits the working directory. */
import type { Bytes } from '../../foundation/base/bytes';
import type { HgDate } from '../../foundation/base/date-format';
import { HgError } from '../../foundation/base/errors';
import { type ByteString, NULL_REV, type RepoPath, type Rev, WORKING_REV } from '../../foundation/base/types';
import { ALL_FILES, type Matcher } from '../../foundation/match/matcher';
import type { FileStat } from '../../foundation/vfs/vfs';
import { addOnsOf } from '../../repository/add-ons';
import type { Context } from '../../repository/changesets/context';
import { createChangeset, type NewChangeset, type NewFile } from '../../repository/changesets/create-changeset';
import type { Status } from '../../repository/changesets/status';
import { dirstateOf, storedWorkingBranch } from '../../repository/dirstate/dirstate';
import { activeBookmarkMoves, moveBookmarks, type Transaction } from '../../repository/names/name-writes';
import type { Repository } from '../../repository/repository';
import { afterUnlocking, changing } from '../../repository/transactions/locks';
import { runRepositoryHooks, transact } from '../../repository/transactions/transaction';
import { currentDate, requireUser } from '../../repository/workdir/identity';
import { MergeState, requireResolved } from '../../repository/workdir/merge-state';
import { fromCurrentFolder } from '../../repository/workdir/path-display';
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

/** Fails for a named file or folder that is missing, untracked, or a folder without changes. */
export function checkNamedFiles(
  repo: Repository,
  matcher: Matcher,
  status: Status,
  fail: (path: RepoPath, reason: string) => never,
): void {
  const dirstate = dirstateOf(repo);
  const changed = [...status.modified, ...status.added, ...status.removed];
  for (const path of matcher.kind === 'prefix' || matcher.kind === 'exact' ? matcher.named : []) {
    if (changed.includes(path)) continue;
    if (status.deleted.includes(path)) fail(path, 'file not found!');
    if (repo.root.hasFolder(path) || repo.context(WORKING_REV).p1.manifest.hasFolder(path)) {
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

export function refuseFile(path: RepoPath, reason: string): never {
  throw new HgError('INPUT', `${path}: ${reason}`);
}

/** Even without changed files, a merge, a new branch or the closing of one is something to commit. */
function changesGraph({ p1, p2 }: Context, extra: ReadonlyMap<ByteString, ByteString>): boolean {
  return p2.rev !== NULL_REV || extra.has('close') || extra.get('branch') !== p1.extra.get('branch');
}

/** The working files as a commit reads them. */
class CommittedFiles {
  readonly paths: RepoPath[];
  private readonly removed: Set<RepoPath>;
  private readonly statsWhenRead = new Map<RepoPath, FileStat | undefined>();

  constructor(
    private readonly working: Context,
    { modified, added, removed }: Status,
    private readonly state: MergeState,
    private readonly contents: CommitOptions['contents'],
  ) {
    this.paths = [...modified, ...added, ...removed];
    this.removed = new Set(removed);
  }

  read(path: RepoPath): NewFile | undefined {
    const { working, state, contents } = this;
    if (this.removed.has(path)) return undefined;
    const file = working.file(path);
    if (!contents?.has(path)) this.statsWhenRead.set(path, working.repo.root.stat(path));
    return {
      data: contents?.get(path) ?? file.data(),
      flags: working.flags(path),
      copiedFrom: file.copiedFrom(),
      mergeNotes: state.isActive ? (state.notes.get(path) ?? new Map<string, ByteString>()) : undefined,
    };
  }

  markCommitted(): void {
    const { repo } = this.working;
    for (const path of this.paths)
      setState(repo, path, this.removed.has(path) ? {} : { isTracked: true, inFirstParent: true });
    for (const [path, stat] of this.statsWhenRead) if (stat) dirstateOf(repo).proveClean(path, stat);
  }
}

/** Adds the changeset between its hooks, and makes it the working directory's parent. */
async function recordCommit(
  { repo, p1, p2 }: Context,
  files: CommittedFiles,
  details: Omit<NewChangeset, 'parents' | 'paths' | 'read'>,
  transactionName = 'commit',
): Promise<Rev> {
  const hookArguments = { parent1: p1.node, parent2: p2.rev === NULL_REV ? '' : p2.node };
  await runRepositoryHooks(repo, 'precommit', hookArguments);
  const rev = await transact(repo, transactionName, async (transaction) => {
    const created = await commitChangeset(repo, transaction, {
      ...details,
      parents: [p1.rev, p2.rev],
      paths: files.paths,
      read: (path) => files.read(path),
    });
    const moves = activeBookmarkMoves(repo, [p1.rev, p2.rev], created);
    if (moves.length) moveBookmarks(repo, transaction, moves);
    files.markCommitted();
    setParents(repo, created, NULL_REV, true);
    MergeState.clear(repo);
    for (const addOn of addOnsOf(repo)) addOn.afterCommit?.();
    return created;
  });
  const node = repo.node(rev);
  afterUnlocking(repo, async () => {
    // A temporary commit has been stripped by now.
    if (repo.findRev(node) !== undefined) await runRepositoryHooks(repo, 'commit', { node, ...hookArguments });
  });
  return rev;
}

function mentionSavedMessage(repo: Repository): void {
  const file = fromCurrentFolder(repo)('.hg/last-message.txt');
  repo.ui.write(`note: commit message saved in ${file}\nnote: use 'hg commit --logfile ${file} --edit' to reuse it\n`);
}

/** What the commit would take, after the checks on it. Undefined if there is nothing to commit. */
function gatherChanges(working: Context, options: CommitOptions) {
  const { repo, p1, p2 } = working;
  const { matcher = ALL_FILES } = options;
  for (const addOn of addOnsOf(repo)) addOn.beforeCommit?.(options);
  const isMerge = p2.rev !== NULL_REV;
  if (isMerge && matcher.kind !== 'all' && !options.isForced)
    throw new HgError('ABORT', 'cannot partially commit a merge (do not specify files or patterns)');
  const status = working.statusSince(p1, matcher, { onBadFile: refuseFile });
  const shares = addOnsOf(repo).flatMap((addOn) => addOn.joinCommit?.(status, options) ?? []);
  checkNamedFiles(repo, matcher, status, refuseFile);
  const state = MergeState.read(repo);
  requireResolved(state);
  const files = new CommittedFiles(working, status, state, options.contents);
  const extra = new Map([['branch', storedWorkingBranch(repo)], ...(options.extra ?? [])]);
  const isEmpty = !files.paths.length && !changesGraph(working, extra);
  if (isEmpty && !(options.allowsEmpty ?? repo.ui.config.value('ui.allowemptycommit'))) {
    MergeState.clear(repo);
    return undefined;
  }
  if (isMerge && status.deleted.length) throw new HgError('ABORT', 'cannot commit merge with missing files');
  return { status, shares, files, extra };
}

async function commitLocked(repo: Repository, options: CommitOptions): Promise<Rev | undefined> {
  const { ui, hg } = repo;
  const working = repo.context(WORKING_REV);
  const changes = gatherChanges(working, options);
  if (!changes) return undefined;
  const { status, shares, files, extra } = changes;
  const user = options.user || (await requireUser(ui));
  const date = options.date ?? currentDate(ui);
  let description = options.message;
  if (options.edit) {
    const notes = shares.flatMap((share) => share.notes);
    const pending = {
      user,
      date,
      extra,
      description,
      status,
      parents: working.parents,
      notes,
      read: (path: RepoPath) => files.read(path),
    };
    description = await editCommitMessage(repo, pending, options.edit);
  }
  hg.write('last-message.txt', description);
  let { phase } = options;
  for (const share of shares)
    phase = await share.prepare({ description, user: options.user, date: options.date, phase });
  try {
    return await recordCommit(working, files, { user, date, extra, description, phase }, options.transactionName);
  } catch (error) {
    if (description !== options.message) mentionSavedMessage(repo);
    throw error;
  }
}

/** Undefined if there was nothing to commit. */
export function commitWorkingDirectory(repo: Repository, options: CommitOptions): Promise<Rev | undefined> {
  return changing(repo, () => commitLocked(repo, options));
}
