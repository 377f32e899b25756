/** Making a patch of the working directory's changes, and adding them to the top patch. */
import type { Bytes } from '../../../foundation/base/bytes';
import { formatRawDate, type HgDate } from '../../../foundation/base/date-format';
import { FileError } from '../../../foundation/base/errors';
import { parseBoolean, trim } from '../../../foundation/base/strings';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES, filesWhere, type Matcher } from '../../../foundation/match/matcher';
import { editCommitMessage } from '../../../operations/commit/commit-message';
import { requireNoOperation } from '../../../operations/unfinished';
import { addOnsOf } from '../../../repository/add-ons';
import { bookmarksAt } from '../../../repository/names/bookmarks';
import { Changeset } from '../../../repository/changesets/context';
import { pathCopies } from '../../../repository/changesets/copies';
import { descendants } from '../../../repository/graph/graph';
import { moveBookmarks } from '../../../repository/names/name-writes';
import { phaseOf } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { pinsOf } from '../../../repository/changesets/subrepo-pins';
import { strip } from '../../../operations/rewrite/strip';
import { dirstateOf, storedWorkingBranch } from '../../../repository/dirstate/dirstate';
import { currentDate, requireUser } from '../../../repository/workdir/identity';
import { warnOfBadFiles } from '../../../repository/workdir/path-display';
import { setParents, setState } from '../../../repository/workdir/tracking';
import { forgetUndo, transact } from '../../../repository/transactions/transaction';
import { diffOptionsFor, diffText, PatchFile } from './patch-file';
import { type Queue, refuse } from './queue';
import { commitPatch, localChanges, requireAtTop, requireMutable } from './stack';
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
  /** Only the patch's own files and those of `matcher`, if that names any. */
  isShort?: boolean;
  /** With `isShort`, which of the patch's own files stay in it. */
  keeps?: Matcher;
  /** For the editor's sake. */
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
  requireAtTop(queue);
  const patch = new PatchFile(queue, name, '');
  patch.description = await describe(queue, request.message, request);
  try {
    patch.write();
  } catch (error) {
    throw error instanceof FileError ? refuse(`cannot write patch "${name}": ${error.reason}`) : error;
  }
  const rev = await commitPatch(repo, {
    message: patch.description || `[mq]: ${name}`,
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
  queue.applied.push({ node: repo.node(rev), name });
  queue.save();
  await trackPatches(queue, [name]);
}

/** Makes the top changeset's changes uncommitted ones, with their copies. No file is touched. */
function uncommit(repo: Repository, top: Changeset, base: Changeset, includes: Matcher): void {
  const working = repo.context(WORKING_REV);
  // A plain patch has no way to say that a file is a copy.
  const isPlain = parseBoolean(repo.ui.config.get('mq', 'git') ?? '') === false;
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

export async function refreshPatch(queue: Queue, request: PatchRequest): Promise<number> {
  const { repo, ui, top } = queue;
  if (!top) return (ui.write('no patches applied\n'), 1);
  requireAtTop(queue);
  requireNoOperation(repo);
  const [old, base] = [new Changeset(repo, queue.revOf(top)), new Changeset(repo, queue.baseOf(top))];
  if ([...descendants(repo, [old.rev])].length > 1) throw refuse('cannot qrefresh a revision with children');
  requireMutable(queue, top, 'cannot qrefresh public revision');
  const given = request.matcher;
  repo.context(WORKING_REV).statusSince(old, given, { onBadFile: warnOfBadFiles(repo) });
  const own = new Set(old.changedFiles);
  const named = (path: RepoPath) => given.named.length > 0 && given.matches(path);
  const matcher = withSubrepos(
    repo,
    request.isShort
      ? filesWhere((path) => named(path) || (own.has(path) && (request.keeps ?? ALL_FILES).matches(path)))
      : given,
  );

  const patch = new PatchFile(queue, top.name);
  const wanted = await describe(queue, request.message || patch.description, request);
  if (request.message || request.edits) patch.replaceDescription(wanted);
  setAuthor(patch, request);
  patch.setField('Parent', base.node);
  const [bookmarks, phase] = [bookmarksAt(repo, old.rev), phaseOf(repo, old.rev)];
  const user = patch.field('User') ?? old.user;
  // Until the new changeset exists, the old patch file still has all that the old one had.
  uncommit(repo, old, base, matcher);
  const baseNode = base.node;
  queue.applied.pop();
  await strip(repo, [top.node], {});
  queue.save();
  let rev;
  try {
    const message = patch.description || `[mq]: ${top.name}`;
    rev = await commitPatch(repo, { message, user, date: request.date, phase, matcher, contents: request.contents });
  } catch (error) {
    ui.warn('qrefresh interrupted while patch was popped! (revert --all, qpush to recover)\n');
    throw error;
  }
  const sides: [Changeset, Changeset] = [new Changeset(repo, repo.findRev(baseNode)!), new Changeset(repo, rev)];
  const options = await diffOptionsFor(queue, sides, { git: request.git, wasGit: patch.isGit });
  // The new changeset's hash changes with every refresh, and would make each one a change of the patch.
  patch.diff = diffText(...sides, options).replace(
    new RegExp(`(?<=(^|\\n)diff -r \\w+) -r ${sides[1].shortName}`, 'g'),
    '',
  );
  patch.write();
  queue.applied.push({ node: repo.node(rev), name: top.name });
  queue.save();
  if (bookmarks.length)
    await transact(repo, 'refresh', (transaction) =>
      moveBookmarks(
        repo,
        transaction,
        bookmarks.map((name) => [name, rev]),
      ),
    );
  forgetUndo(repo);
  return 0;
}
