import { byKey } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { trim } from '../../../foundation/base/strings';
import { type ByteString, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { querySingle } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import { isAncestor } from '../../../repository/graph/graph';
import { activeBookmark, bookmarksOf, expandBookmark } from '../../../repository/names/bookmarks';
import { branchesOf } from '../../../repository/names/branches';
import {
  checkNewName,
  divergentBookmarks,
  isForwardMove,
  moveBookmarks,
  setActiveBookmark,
  type Transaction,
} from '../../../repository/names/name-writes';
import { describeIfHidden, findByPrefix } from '../../../repository/names/names';
import type { Repository } from '../../../repository/repository';
import { transact } from '../../../repository/transactions/transaction';
import { atMostOne, defineCommand, flag, refuseTogether, text, type Values } from '../../framework/command';
import { templateOption } from '../../framework/common-options';
import { alignedId } from './listing';

const NAME_WIDTH = 25;
/** A shorter name matches some hash by chance too often for a warning to help. */
const SHORTEST_HASH_LIKE_NAME = 4;

function requireExisting(repo: Repository, names: ByteString[]): ByteString[] {
  const missing = names.find((name) => !bookmarksOf(repo).has(name));
  if (missing !== undefined) throw new HgError('INPUT', `bookmark '${missing}' does not exist`);
  return names;
}

async function listBookmarks(repo: Repository, names: ByteString[], template: ByteString | undefined): Promise<void> {
  const { ui } = repo;
  const bookmarks = bookmarksOf(repo);
  requireExisting(repo, names);
  const formatter = await openFormatter(ui, repo, 'bookmarks', template);
  if (!bookmarks.size && formatter.isPlain) ui.status('no bookmarks set\n');
  for (const [bookmark, rev] of [...bookmarks].filter(([name]) => !names.length || names.includes(name)).sort(byKey)) {
    const context = repo.context(rev);
    const active = bookmark === activeBookmark(repo);
    formatter.item({ context, fields: { bookmark, rev, node: context.node, active } }, () => {
      const parts = ui.isQuiet
        ? [bookmark]
        : [active ? ' * ' : '   ', bookmark, alignedId(bookmark, NAME_WIDTH, context, 0)];
      return `${parts.map((part) => ui.label(part, active ? 'bookmarks.active bookmarks.current' : '')).join('')}\n`;
    });
  }
  formatter.end();
}

const alreadyExists = (name: ByteString) => new HgError('ABORT', `bookmark '${name}' already exists (use -f to force)`);

function cleanName(given: ByteString): ByteString {
  const name = trim(given);
  if (!name) throw new HgError('INPUT', 'bookmark names cannot consist entirely of whitespace');
  checkNewName(name);
  return name;
}

/**
 * An existing bookmark may move without `--force` if it goes forward, or onto one of its divergent bookmarks (such as
 * `name@default`). Returns the divergent bookmarks that the move makes needless.
 */
function checkMove(repo: Repository, name: ByteString, current: Rev, target: Rev): ByteString[] {
  if (current === target && target === repo.context(WORKING_REV).p1.rev) return [];
  const settled = divergentBookmarks(repo, name, (rev) => isAncestor(repo, rev, target));
  const joinsDivergent = divergentBookmarks(repo, name, (rev) => rev === target).length > 0;
  if (joinsDivergent && !isAncestor(repo, current, target)) return settled;
  if (!isForwardMove(repo, current, target)) throw alreadyExists(name);
  repo.ui.status(`moving bookmark '${name}' forward from ${repo.context(current).shortName}\n`);
  return settled;
}

function checkUnusedName(repo: Repository, name: ByteString): void {
  if (bookmarksOf(repo).has(name)) throw alreadyExists(name);
  if (branchesOf(repo).has(name) || name === repo.context(WORKING_REV).branch)
    throw new HgError('ABORT', 'a bookmark cannot have the name of an existing branch');
  if (name.length >= SHORTEST_HASH_LIKE_NAME && typeof findByPrefix(repo, name) === 'number')
    repo.ui.warn(`bookmark ${name} matches a changeset hash\n(did you leave a -r out of an 'hg bookmark' command?)\n`);
}

/** Returns the divergent bookmarks to delete. */
function checkPlacement(repo: Repository, name: ByteString, target: Rev): ByteString[] {
  const current = bookmarksOf(repo).get(name);
  if (current !== undefined) return checkMove(repo, name, current, target);
  checkUnusedName(repo, name);
  return [];
}

function addBookmarks(
  repo: Repository,
  transaction: Transaction,
  given: ByteString[],
  options: Values<typeof OPTIONS>,
): void {
  const here = repo.context(WORKING_REV).p1.rev;
  const chosen = querySingle(repo, options.rev);
  const target = chosen.isWorking ? here : chosen.rev;
  // With --inactive, naming the active bookmark only deactivates it.
  const deactivated = options.inactive ? activeBookmark(repo) : undefined;
  const hidden = options.rev ? describeIfHidden(repo, target) : undefined;
  const names: ByteString[] = [];
  const settled: ByteString[] = [];
  for (const word of given) {
    const name = cleanName(word);
    names.push(name);
    if (name !== deactivated && !options.force) settled.push(...checkPlacement(repo, name, target));
  }
  const moved = names.filter((name) => name !== deactivated);
  if (moved.length < names.length) setActiveBookmark(repo, undefined);
  if (!moved.length) return;
  moveBookmarks(repo, transaction, [
    ...settled.map((name) => [name, undefined] as const),
    ...moved.map((name) => [name, target] as const),
  ]);
  if (hidden) repo.ui.warn(`bookmarking ${hidden}`);
  if (!options.inactive && (!options.rev || chosen.isWorking)) setActiveBookmark(repo, names[0]);
  else if (target !== here && names[0] === activeBookmark(repo)) setActiveBookmark(repo, undefined);
}

function renameBookmark(
  repo: Repository,
  transaction: Transaction,
  old: ByteString,
  given: ByteString,
  options: Values<typeof OPTIONS>,
): void {
  const name = cleanName(given);
  const rev = bookmarksOf(repo).get(old);
  if (rev === undefined) throw new HgError('INPUT', `bookmark '${old}' does not exist`);
  const wasActive = activeBookmark(repo) === old;
  if (!options.force) checkUnusedName(repo, name);
  moveBookmarks(repo, transaction, [
    [old, undefined],
    [name, rev],
  ]);
  if (wasActive && !options.inactive) setActiveBookmark(repo, name);
}

const OPTIONS = {
  force: flag('f', 'move or replace an existing bookmark'),
  rev: text('r', 'REV', 'where to put the bookmark'),
  delete: flag('d', 'delete bookmarks'),
  rename: text('m', 'OLD', 'rename this bookmark'),
  inactive: flag('i', 'do not make it active; alone, leave the active one'),
  list: flag('l', 'list the named bookmarks'),
  ...templateOption,
};

function chosenAction(args: ByteString[], options: Values<typeof OPTIONS>) {
  const named = atMostOne(options, 'delete', 'rename', 'list');
  if (named) return named;
  if (args.length || options.rev) return 'add';
  return options.inactive ? 'inactive' : 'list';
}

export default defineCommand({
  usage: '[OPTION]... [NAME]...',
  summary: 'list, set, rename or delete bookmarks',
  help: 'A bookmark is a name that moves. The active one, marked with *, follows each commit. "." stands for it.',
  options: OPTIONS,
  run({ ui, repo, args, options }) {
    const action = chosenAction(args, options);
    const chosen = { ...options, list: action === 'list' };
    if (action !== 'add' && action !== 'inactive') refuseTogether(chosen, action, ['rev']);
    refuseTogether(chosen, 'inactive', ['delete', 'list']);
    if (!args.length && (action === 'add' || action === 'delete')) throw new HgError('INPUT', 'bookmark name required');
    if (action === 'rename' && args.length !== 1)
      throw new HgError('INPUT', args.length ? 'only one new bookmark name allowed' : 'new bookmark name required');
    const expand = (name: ByteString) => expandBookmark(repo, name);
    if (action === 'list') return listBookmarks(repo, args.map(expand), options.template);
    return transact(repo, 'bookmark', (transaction) => {
      if (action === 'add') return addBookmarks(repo, transaction, args, options);
      if (action === 'rename') return renameBookmark(repo, transaction, expand(options.rename!), args[0]!, options);
      if (action === 'delete')
        return moveBookmarks(
          repo,
          transaction,
          requireExisting(repo, args.map(expand)).map((name) => [name, undefined]),
        );
      if (activeBookmark(repo) === undefined)
        ui.status(bookmarksOf(repo).size ? 'no active bookmark\n' : 'no bookmarks set\n');
      return setActiveBookmark(repo, undefined);
    });
  },
});
