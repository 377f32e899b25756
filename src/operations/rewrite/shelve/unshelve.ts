/**
 * Brings a shelf back. Uncommitted changes and the shelf become temporary changesets, so that they can be merged.
 * `.hg/shelvedstate` has a version line, 2, and then lines of `key=value`.
 */
import type { HgDate } from '../../../foundation/base/date-format';
import { HgError } from '../../../foundation/base/errors';
import { splitOnce, words } from '../../../foundation/base/strings';
import { asNode, type ByteString, type NodeId, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { piecesOf } from '../../../foundation/codec/byte-reader';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { openFile } from '../../../foundation/vfs/vfs';
import { Context } from '../../../repository/changesets/context';
import { activeBookmark, bookmarksOf } from '../../../repository/names/bookmarks';
import { setActiveBookmark } from '../../../repository/names/name-writes';
import { Repository } from '../../../repository/repository';
import { MergeState } from '../../../repository/workdir/merge-state';
import { setParents, setWorkingBranch, untrack } from '../../../repository/workdir/tracking';
import { workingParents } from '../../../repository/working-parents';
import { readBundle } from '../../exchange/bundle/container';
import { receive } from '../../exchange/receiver';
import { requireOperation } from '../../unfinished';
import { cleanUpdate } from '../../update/update';
import { conflictError, replay } from '../replay';
import { strip } from '../strip';
import { commitForNow, dropFrom, leaveUncommitted, nodesFrom, parseFields, Shelves } from './shelves';

interface UnshelveState {
  name: ByteString;
  /** The working directory's parent, and the changeset that holds its uncommitted changes. */
  home: Rev;
  pending: Rev;
  shelf: Rev;
  /** What is stripped at the end. */
  temporary: NodeId[];
  /** The branch that the shelf had just begun, if any. */
  branch: ByteString;
  keeps: boolean;
  bookmark: ByteString | undefined;
}

const FILE = 'shelvedstate';
const VERSION = 2;
const NO_BOOKMARK = ':no-active-bookmark';
const LABELS = ['working-copy', 'shelved change', 'parent of shelved change'];

function saveState(
  repo: Repository,
  { name, home, pending, shelf, temporary, branch, keeps, bookmark }: UnshelveState,
): void {
  const fields = {
    name,
    originalwctx: repo.node(home),
    pendingctx: repo.node(pending),
    parents: `${repo.node(pending)} ${repo.node(shelf)}`,
    nodestoremove: temporary.join(' '),
    branchtorestore: branch,
    keep: keeps ? 'keep' : 'nokeep',
    activebook: bookmark ?? NO_BOOKMARK,
  };
  const lines = Object.entries(fields).map(([key, value]) => `${key}=${value}\n`);
  repo.hg.write(FILE, `${VERSION}\n${lines.join('')}`);
}

/** Undefined if it is damaged. */
function readState(repo: Repository): UnshelveState | undefined {
  requireOperation(repo, 'unshelve');
  const fields = parseFields(repo.hg.readString(FILE));
  const field = (key: string) => fields.get(key) ?? '';
  const home = repo.findRev(asNode(field('originalwctx')));
  const pending = repo.findRev(asNode(field('pendingctx')));
  const shelf = repo.findRev(asNode(splitOnce(field('parents'), ' ')[1] ?? ''));
  if (home === undefined || pending === undefined || shelf === undefined) return undefined;
  if (workingParents(repo).join(' ') !== field('parents'))
    throw new HgError('ABORT', 'working directory parents do not match unshelve state');
  const bookmark = field('activebook') === NO_BOOKMARK ? undefined : fields.get('activebook');
  return {
    name: field('name'),
    home,
    pending,
    shelf,
    temporary: words(field('nodestoremove')).map(asNode),
    branch: field('branchtorestore'),
    keeps: field('keep') === 'keep',
    bookmark,
  };
}

/** Ends with the content of `result` as uncommitted changes. */
async function settle(
  repo: Repository,
  { home, temporary, bookmark }: UnshelveState,
  result: Rev,
  made: NodeId[] = [],
): Promise<void> {
  await leaveUncommitted(repo, home, result);
  await strip(
    repo,
    [...temporary, ...made].filter((node) => repo.findRev(node) !== undefined),
    {},
  );
  if (bookmark !== undefined && bookmarksOf(repo).has(bookmark)) setActiveBookmark(repo, bookmark);
  repo.hg.remove(FILE);
}

/** With `isMerged` the working directory has the shelf merged into it. */
async function complete(repo: Repository, state: UnshelveState, isMerged: boolean): Promise<void> {
  const { ui, length } = repo;
  const { description, user, date, extra } = repo.context(state.shelf);
  const pending = repo.context(state.pending);
  const branchBefore = isMerged ? pending.branch : repo.context(WORKING_REV).branch;
  let result: Rev | undefined = state.shelf;
  if (isMerged) {
    setParents(repo, state.pending);
    result = await commitForNow(repo, { message: description, user, date, extra });
    if (result === undefined) ui.status('note: unshelved changes already existed in the working copy\n');
  }
  const wereUnknown = (extra.get('shelve_unknown')?.split('\0') ?? []).filter((path) => !pending.has(path));
  await settle(repo, state, result ?? state.pending, nodesFrom(repo, length));
  for (const path of wereUnknown) untrack(repo, path);
  setWorkingBranch(repo, state.branch || branchBefore);
  if (state.branch) ui.status(`marked working directory as branch ${state.branch}\n`);
  if (!state.keeps) new Shelves(repo).discard(state.name);
}

async function addShelf(repo: Repository, name: ByteString): Promise<Context> {
  const { folder } = new Shelves(repo);
  const known = () => repo.findRev(asNode(parseFields(folder.readString(`${name}.shelve`)).get('node') ?? ''));
  if (known() === undefined) {
    const { parts } = await readBundle(piecesOf(openFile(folder.vfs, folder.join(`${name}.hg`))), `${name}.hg`);
    const origin = { source: 'unshelve', url: `bundle:${folder.join(`${name}.hg`)}` };
    await repo.ui.quietly(() => receive(repo, origin, (receiver) => receiver.apply(parts)));
  }
  return repo.context(known() ?? repo.length - 1);
}

export async function unshelve(view: Repository, name: ByteString, keeps: boolean, date?: HgDate): Promise<void> {
  const repo = view.unfiltered;
  const { ui, length } = repo;
  const working = repo.context(WORKING_REV);
  const home = working.p1.rev;
  const status = working.statusSince(working.p1, ALL_FILES, {});
  const bookmark = activeBookmark(repo);
  let pending = home;
  if (status.modified.length + status.added.length + status.removed.length) {
    ui.status("temporarily committing pending changes (restore with 'hg unshelve --abort')\n");
    pending =
      (await ui.quietly(() => commitForNow(repo, { message: 'pending changes temporary commit', date }))) ?? home;
  }
  const state: UnshelveState = { name, home, pending, shelf: NULL_REV, temporary: [], branch: '', keeps, bookmark };
  let needsMerge = false;
  let isClean = true;
  try {
    const shelf = await addShelf(repo, name);
    if (shelf.changedFiles.some((path) => status.deleted.includes(path)))
      throw new HgError(
        'ABORT',
        'shelved change touches missing files',
        'run hg status to see which files are missing',
      );
    state.shelf = shelf.rev;
    state.branch = shelf.branch === shelf.p1.branch ? '' : shelf.branch;
    needsMerge = shelf.p1.rev !== pending;
    if (needsMerge) {
      ui.status('rebasing shelved changes\n');
      isClean = await replay(shelf, LABELS, { secondParent: shelf.rev });
    }
  } catch (error) {
    if (pending !== home) await leaveUncommitted(repo, home, pending);
    await dropFrom(repo, length);
    throw error;
  }
  state.temporary = nodesFrom(repo, length);
  if (isClean) return complete(repo, state, needsMerge);
  saveState(repo, state);
  setActiveBookmark(repo, undefined);
  throw conflictError('unshelve');
}

export async function continueUnshelve(view: Repository): Promise<void> {
  const repo = view.unfiltered;
  const state = readState(repo);
  if (!state)
    throw new HgError(
      'ABORT',
      'corrupted shelved state file',
      'please run hg unshelve --abort to abort unshelve operation',
    );
  if (MergeState.read(repo).unresolved.length)
    throw new HgError(
      'ABORT',
      "unresolved conflicts, can't continue",
      "see 'hg resolve', then 'hg unshelve --continue'",
    );
  await complete(repo, state, true);
  repo.ui.status(`unshelve of '${state.name}' complete\n`);
}

export async function abortUnshelve(view: Repository): Promise<void> {
  const repo = view.unfiltered;
  const state = readState(repo);
  if (!state) {
    repo.hg.remove(FILE);
    throw new HgError(
      'ABORT',
      'could not read shelved state file, your working copy may be in an unexpected state\nplease update to some commit\n',
    );
  }
  await cleanUpdate(repo, state.pending);
  await settle(repo, state, state.pending);
  repo.ui.warn(`unshelve of '${state.name}' aborted\n`);
}
