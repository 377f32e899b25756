/** Making a patch of the working directory's changes, and adding them to the top patch. */
import type { Bytes } from '../../../foundation/base/bytes';
import { formatRawDate, type HgDate } from '../../../foundation/base/date-format';
import { FileError } from '../../../foundation/base/errors';
import { parseBoolean, trim } from '../../../foundation/base/strings';
import { type ByteString, type RepoPath, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES, filesWhere, type Matcher } from '../../../foundation/match/matcher';
import type { CommitOptions } from '../../../operations/commit/commit';
import { editCommitMessage } from '../../../operations/commit/commit-message';
import { strip } from '../../../operations/rewrite/strip';
import { requireNoOperation } from '../../../operations/unfinished';
import { addOnsOf } from '../../../repository/add-ons';
import { Changeset } from '../../../repository/changesets/context';
import { pathCopies } from '../../../repository/changesets/copies';
import { pinsOf } from '../../../repository/changesets/subrepo-pins';
import { dirstateOf, storedWorkingBranch } from '../../../repository/dirstate/dirstate';
import { descendants } from '../../../repository/graph/graph';
import { bookmarksAt } from '../../../repository/names/bookmarks';
import { moveBookmarks } from '../../../repository/names/name-writes';
import { phaseOf } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { forgetUndo, transact } from '../../../repository/transactions/transaction';
import { currentDate, requireUser } from '../../../repository/workdir/identity';
import { warnOfBadFiles } from '../../../repository/workdir/path-display';
import { setParents, setState } from '../../../repository/workdir/tracking';
import { extensionSetting } from '../settings';
import { commitPatch, DEFAULT_DESCRIPTIONS } from './applying';
import { localChanges } from './local-changes';
import { diffOptionsFor, diffText, PatchFile } from './patch-file';
import { type Queue, refuse } from './queue';
import type { Applied } from './series-file';
import { trackPatches } from './versioning';

export interface PatchRequest {
  message: ByteString;
  edits?: boolean;
  user?: ByteString;
  date?: HgDate;
  git?: boolean;
  matcher: Matcher;
  /** What to record for some files, in place of what the working folder has. */
  contents?: ReadonlyMap<RepoPath, Bytes>;
  /** Take only the patch's own files, and those that `matcher` names outright. */
  isShort?: boolean;
  /** With `isShort`, which of the patch's own files stay in it. */
  keeps?: Matcher;
  /** The name by which `[committemplate]` and `HGEDITFORM` know the command. */
  form?: string;
}

export function requireCommittedInside(repo: Repository): void {
  const [edited] = addOnsOf(repo).flatMap((addOn) => addOn.uncommittedInside?.() ?? []);
  if (edited) throw refuse(edited);
}

/** Subrepositories always go into a patch, at the changesets that they have checked out. */
function withSubrepos(repo: Repository, matcher: Matcher): Matcher {
  const pins = pinsOf(repo.context(WORKING_REV));
  requireCommittedInside(repo);
  return filesWhere((path) => matcher.matches(path) || pins.has(path));
}

/** The editor may come back empty, which leaves the patch without a description. */
async function describe(
  { repo }: Queue,
  start: ByteString,
  { edits, user, date, form }: PatchRequest,
): Promise<ByteString> {
  if (!edits) return start;
  const { ui } = repo;
  const pending = {
    description: start,
    user: user ?? (await requireUser(ui)),
    date: date ?? currentDate(ui),
    extra: new Map([['branch', storedWorkingBranch(repo)]]),
    status: localChanges(repo),
    parents: repo.context(WORKING_REV).parents,
    emptyMeans: `Leave message empty to use default message.`,
  };
  return trim(await editCommitMessage(repo, pending, form!));
}

function setAuthor(patch: PatchFile, { user, date }: PatchRequest): void {
  if (user) patch.setField('User', user);
  if (date) patch.setField('Date', formatRawDate(date));
}

export async function createPatch(queue: Queue, name: ByteString, request: PatchRequest): Promise<void> {
  const { repo } = queue;
  const { matcher, user, date, contents } = request;
  const working = repo.context(WORKING_REV);
  const { p1 } = working;
  queue.checkName(name);
  const chosen = withSubrepos(repo, matcher);
  const fail = (path: RepoPath, reason: string) => {
    throw refuse(`${path}: ${reason}`);
  };
  working.statusSince(p1, matcher, { onBadFile: fail });
  if (working.parents.length > 1) throw refuse('cannot manage merge changesets');
  requireNoOperation(repo);
  queue.requireAtTop();
  const patch = new PatchFile(queue, name, '');
  patch.description = await describe(queue, request.message, request);
  // A name that cannot be written must fail before there is a changeset.
  try {
    patch.write();
  } catch (error) {
    throw error instanceof FileError ? refuse(`cannot write patch "${name}": ${error.reason}`) : error;
  }
  const rev = await commitPatch(repo, {
    message: patch.description || DEFAULT_DESCRIPTIONS.recorded(name),
    user,
    date,
    contents,
    matcher: chosen,
  }).catch((error: unknown) => {
    queue.folder.remove(name);
    throw error;
  });
  setAuthor(patch, request);
  patch.setField('Parent', p1.node);
  const sides: [Changeset, Changeset] = [p1, new Changeset(repo, rev)];
  patch.diff = diffText(...sides, await diffOptionsFor(queue, sides, request));
  patch.write();
  queue.lines.splice(queue.nextLine, 0, name);
  queue.markApplied(name, rev);
  await trackPatches(queue, [name]);
}

/** Makes the top changeset's changes uncommitted ones, with their copies. No file is touched. */
function uncommit(repo: Repository, top: Changeset, base: Changeset, includes: Matcher): void {
  const working = repo.context(WORKING_REV);
  // A plain patch has no way to say that a file is a copy.
  const isPlain = parseBoolean(extensionSetting(repo.ui.config, 'mq.git')) === false;
  const copies = isPlain ? undefined : pathCopies(base, working);
  const { deleted } = localChanges(repo);
  const pending = [...dirstateOf(repo).entries].filter(
    ([, entry]) => entry.isTracked !== entry.inFirstParent || entry.copySource !== undefined,
  );
  const paths = new Set([
    ...base.manifest.changesTo(top.manifest).map(({ path }) => path),
    ...pending.map(([path]) => path),
    ...deleted,
  ]);
  const states = Array.from(paths, (path) => {
    const isTracked = working.has(path) && !(deleted.includes(path) && includes.matches(path));
    return [
      path,
      { isTracked, inFirstParent: base.has(path), copySource: isTracked ? copies?.get(path) : undefined },
    ] as const;
  });
  setParents(repo, base.rev);
  for (const [path, state] of states) setState(repo, path, state);
}

/** The files that the refreshed patch is to have. */
function filesToRefresh(old: Changeset, { matcher, isShort, keeps = ALL_FILES }: PatchRequest): Matcher {
  if (!isShort) return matcher;
  const own = new Set(old.changedFiles);
  const isNamed = (path: RepoPath) => matcher.named.length > 0 && matcher.matches(path);
  return filesWhere((path) => isNamed(path) || (own.has(path) && keeps.matches(path)));
}

async function withNewHeader(
  queue: Queue,
  name: ByteString,
  base: Changeset,
  request: PatchRequest,
): Promise<PatchFile> {
  const patch = new PatchFile(queue, name);
  const description = await describe(queue, request.message || patch.description, request);
  if (request.message || request.edits) patch.replaceDescription(description);
  setAuthor(patch, request);
  patch.setField('Parent', base.node);
  return patch;
}

/** Strips the top changeset, whose changes must be uncommitted by now, and commits another. The patch file is the only backup. */
async function recommit(queue: Queue, top: Applied, options: CommitOptions): Promise<Rev> {
  queue.applied.pop();
  await strip(queue.repo, [top.node], {});
  queue.save();
  try {
    return await commitPatch(queue.repo, options);
  } catch (error) {
    queue.ui.warn('qrefresh interrupted while patch was popped! (revert --all, qpush to recover)\n');
    throw error;
  }
}

/** A changeset's hash changes with every refresh. In the `diff -r` lines, it would make each refresh change the patch file. */
function withoutHash(diff: ByteString, { shortName }: Changeset): ByteString {
  return diff.replace(new RegExp(`(?<=(^|\\n)diff -r \\w+) -r ${shortName}`, 'g'), '');
}

export async function refreshPatch(queue: Queue, request: PatchRequest): Promise<number> {
  const { repo, ui, top } = queue;
  if (!top) {
    ui.write('no patches applied\n');
    return 1;
  }
  queue.requireAtTop();
  requireNoOperation(repo);
  const old = new Changeset(repo, queue.revOf(top));
  const base = new Changeset(repo, queue.baseOf(top));
  if ([...descendants(repo, [old.rev])].length > 1) throw refuse('cannot qrefresh a revision with children');
  queue.requireMutable(top, 'cannot qrefresh public revision');
  repo.context(WORKING_REV).statusSince(old, request.matcher, { onBadFile: warnOfBadFiles(repo) });
  const matcher = withSubrepos(repo, filesToRefresh(old, request));
  const patch = await withNewHeader(queue, top.name, base, request);

  const bookmarks = bookmarksAt(repo, old.rev);
  const baseNode = base.node;
  const commit = {
    message: patch.description || DEFAULT_DESCRIPTIONS.recorded(top.name),
    user: patch.field('User') ?? old.user,
    date: request.date,
    phase: phaseOf(repo, old.rev),
    matcher,
    contents: request.contents,
  };
  uncommit(repo, old, base, matcher);
  const rev = await recommit(queue, top, commit);

  const sides: [Changeset, Changeset] = [new Changeset(repo, repo.findRev(baseNode)!), new Changeset(repo, rev)];
  const options = await diffOptionsFor(queue, sides, { git: request.git, wasGit: patch.isGit });
  patch.diff = withoutHash(diffText(...sides, options), sides[1]);
  patch.write();
  queue.markApplied(top.name, rev);
  const moves = bookmarks.map((name): [ByteString, Rev] => [name, rev]);
  if (moves.length) await transact(repo, 'refresh', (transaction) => moveBookmarks(repo, transaction, moves));
  forgetUndo(repo);
  return 0;
}
