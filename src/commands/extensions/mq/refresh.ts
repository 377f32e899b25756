/** Adding the working directory's changes to the top patch. */
import { parseDate } from '../../../foundation/base/date-parse';
import { trimEnd } from '../../../foundation/base/strings';
import { type ByteString, type RepoPath, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES, filesWhere, type Matcher } from '../../../foundation/match/matcher';
import type { CommitOptions } from '../../../operations/commit/commit';
import { strip } from '../../../operations/rewrite/strip';
import { addOnsOf } from '../../../repository/add-ons';
import { Changeset } from '../../../repository/changesets/context';
import { pathCopies } from '../../../repository/changesets/copies';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import { descendants } from '../../../repository/graph/graph';
import { bookmarksAt } from '../../../repository/names/bookmarks';
import { moveBookmarks } from '../../../repository/names/name-writes';
import { phaseOf } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { forgetUndo, transact } from '../../../repository/transactions/transaction';
import { currentDate } from '../../../repository/workdir/identity';
import { warnOfBadFiles } from '../../../repository/workdir/path-display';
import { setParents, setState } from '../../../repository/workdir/tracking';
import { localChanges } from './local-changes';
import { diffFormatFor, patchDiff } from './patch-diffs';
import { PatchFile } from './patch-file';
import { type Queue, refuse } from './queue';
import { commitRecorded, type PatchRequest, setAuthor, withSubrepos } from './recording';
import type { Applied } from './series-file';

/** The copies of the top patch and of the working directory. */
function copiesSince(base: Changeset, top: Changeset): Map<RepoPath, RepoPath> {
  // A merged patch has its copies from its other parent, and does not make them again.
  const start = top.parents.length > 1 ? top : base;
  return pathCopies(start, base.repo.context(WORKING_REV));
}

/** Makes the top changeset's changes uncommitted ones. No file is touched. */
function uncommit(repo: Repository, top: Changeset, base: Changeset, keepsCopies: boolean): void {
  const { entries } = dirstateOf(repo);
  const copies = keepsCopies ? copiesSince(base, top) : undefined;
  const own = new Set(base.manifest.changesTo(top.manifest).map(({ path }) => path));
  const copied = [...entries].filter(([, { copySource }]) => copySource !== undefined).map(([path]) => path);
  // As in `hg`, a missing file that the patch does not add is taken for one of the parent's.
  const missing = new Set(localChanges(repo).deleted);
  const [first, second] = repo.parents(top.rev);
  setParents(repo, first ?? base.rev, second);
  for (const path of new Set([...own, ...copied, ...missing])) {
    const entry = entries.get(path);
    const inFirstParent = own.has(path) ? base.has(path) : entry?.inFirstParent || missing.has(path);
    const copySource = entry?.isTracked ? copies?.get(path) : undefined;
    setState(repo, path, { isTracked: entry?.isTracked, inFirstParent, copySource });
  }
}

/** A refresh reads the patch's files from the working folder, so it would lose those that a sparse checkout leaves out. */
function requireCheckedOut(top: Changeset, base: Changeset): void {
  const sources = pathCopies(base, top).values();
  const own = base.manifest.changesTo(top.manifest).map(({ path }) => path);
  for (const path of [...sources, ...own]) for (const addOn of addOnsOf(top.repo)) addOn.checkTracking?.(path);
}

/** Tracks exactly the parent's files, so that a revert and a push bring the patch back. */
function forgetPendingChanges(repo: Repository): void {
  const { p1 } = repo.context(WORKING_REV);
  setParents(repo, p1.rev);
  for (const [path, { isTracked, inFirstParent, copySource }] of Array.from(dirstateOf(repo).entries))
    if (!isTracked || !inFirstParent || copySource !== undefined)
      setState(repo, path, p1.has(path) ? { isTracked: true, inFirstParent: true } : {});
}

/** The files that the refreshed patch is to have. */
function filesToRefresh(
  old: Changeset,
  base: Changeset,
  { matcher, isShort, keeps = ALL_FILES }: PatchRequest,
): Matcher {
  if (!isShort) {
    old.repo.context(WORKING_REV).statusSince(base, matcher, { onBadFile: warnOfBadFiles(old.repo) });
    return matcher;
  }
  const own = base.manifest.changesTo(old.manifest).map(({ path }) => path);
  const taken = new Set([...own, ...matcher.named]);
  return filesWhere((path) => taken.has(path) && keeps.matches(path));
}

/** What the new changeset takes over from the old one. */
type Inheritance = Pick<CommitOptions, 'user' | 'phase' | 'matcher'> & { bookmarks: readonly ByteString[] };

/** Commits in place of the changeset that was stripped, and puts a new description into the patch's header. */
function recommit(
  repo: Repository,
  { name, header }: PatchFile,
  kept: Inheritance,
  request: PatchRequest,
): Promise<Rev> {
  const given = trimEnd(request.message);
  return transact(repo, 'mq', async (transaction) => {
    const date = header.field('Date');
    const commit = {
      ...kept,
      message: given || header.description,
      user: header.field('User') || kept.user,
      date: date ? parseDate(date, repo.ui.host.now()) : undefined,
      contents: request.contents,
    };
    const { rev, description } = await commitRecorded(repo, name, commit, request);
    if (description && (given || request.edits)) header.setDescription(description);
    moveBookmarks(
      repo,
      transaction,
      kept.bookmarks.map((bookmark) => [bookmark, rev]),
    );
    return rev;
  });
}

function missingFiles(repo: Repository, base: Changeset, matcher: Matcher): RepoPath[] {
  return localChanges(repo).deleted.filter((path) => base.has(path) && matcher.matches(path));
}

async function refreshTop(queue: Queue, top: Applied, request: PatchRequest): Promise<void> {
  const { repo, ui } = queue;
  queue.requireAtTop();
  const old = new Changeset(repo, queue.revOf(top));
  const base = new Changeset(repo, queue.baseOf(top));
  if ([...descendants(repo, [old.rev])].length > 1) throw refuse('cannot qrefresh a revision with children');
  queue.requireMutable(top, 'cannot qrefresh public revision');
  const patch = new PatchFile(queue, top.name);
  const format = diffFormatFor(ui, { git: request.git, wasGit: () => patch.isGit });
  const matcher = withSubrepos(repo, filesToRefresh(old, base, request));
  setAuthor(patch.header, request);
  patch.header.setField('Parent', base.node);
  const kept = { user: old.user, phase: phaseOf(repo, old.rev), matcher, bookmarks: bookmarksAt(repo, old.rev) };
  const view = { date: currentDate(ui), missing: missingFiles(repo, base, matcher) };
  const baseNode = base.node;

  requireCheckedOut(old, base);
  // A plain patch has no way to say that a file is a copy.
  uncommit(repo, old, base, format !== 'plain');
  // The patch file is the only backup.
  await strip(repo, [top.node], {});
  queue.applied.pop();
  queue.save();
  const rev = await recommit(repo, patch, kept, request).catch((error: unknown) => {
    forgetPendingChanges(repo);
    ui.warn('qrefresh interrupted while patch was popped! (revert --all, qpush to recover)\n');
    throw error;
  });
  patch.write(await patchDiff(repo.context(repo.findRev(baseNode)!), repo.context(rev), format, view));
  queue.markApplied(top.name, rev);
}

export async function refreshPatch(queue: Queue, request: PatchRequest): Promise<number> {
  const { repo, ui, top } = queue;
  if (!top) {
    ui.write('no patches applied\n');
    return 1;
  }
  try {
    await refreshTop(queue, top, request);
    return 0;
  } finally {
    // As in hg, even a refresh that is refused leaves nothing to roll back.
    forgetUndo(repo);
  }
}
