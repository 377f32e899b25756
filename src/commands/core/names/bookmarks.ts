import { byKey } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { activeBookmark, bookmarksOf, expandBookmark } from '../../../repository/names/bookmarks';
import type { Repository } from '../../../repository/repository';
import { openFormatter } from '../../../languages/template/formatter';
import { atMostOne, defineCommand, flag, refuseTogether, text, type Values } from '../../framework/command';
import { templateOption } from '../../framework/common-options';
import { alignedId } from './listing';
import { trim } from '../../../foundation/base/strings';
import { branchesOf } from '../../../repository/names/branches';
import { isAncestor } from '../../../repository/graph/graph';
import {
  checkNewName,
  divergentBookmarks,
  isForwardMove,
  moveBookmarks,
  setActiveBookmark,
  type Transaction,
} from '../../../repository/names/name-writes';
import { findByPrefix } from '../../../repository/names/names';
import { querySingle } from '../../../languages/revset/query';
import { transact } from '../../../repository/transactions/transaction';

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
    const [context, active] = [repo.context(rev), bookmark === activeBookmark(repo)];
    formatter.item({ context, fields: { bookmark, rev, node: context.node, active } }, () => {
      const parts = ui.isQuiet ? [bookmark] : [active ? ' * ' : '   ', bookmark, alignedId(bookmark, 25, context, 0)];
      return `${parts.map((part) => ui.label(part, active ? 'bookmarks.active' : '')).join('')}\n`;
    });
  }
  formatter.end();
}

function cleanName(given: ByteString): ByteString {
  const name = trim(given);
  if (!name) throw new HgError('INPUT', 'bookmark names cannot consist entirely of whitespace');
  checkNewName(name);
  return name;
}

/** Refuses a name that is taken, unless the bookmark only moves forward. Returns the divergent twins that the move settles. */
function checkConflict(
  repo: Repository,
  name: ByteString,
  target: Rev | undefined,
  isForced: boolean | undefined,
): ByteString[] {
  const { ui } = repo;
  const working = repo.context(WORKING_REV);
  const current = bookmarksOf(repo).get(name);
  if (isForced) return [];
  if (current !== undefined && target !== undefined) {
    if (current === target && target === working.p1.rev) return [];
    const settled = divergentBookmarks(repo, name, (rev) => isAncestor(repo, rev, target));
    if (divergentBookmarks(repo, name, (rev) => rev === target).length && !isAncestor(repo, current, target))
      return settled;
    if (isForwardMove(repo, current, target)) {
      ui.status(`moving bookmark '${name}' forward from ${repo.context(current).shortName}\n`);
      return settled;
    }
  }
  if (current !== undefined) throw new HgError('ABORT', `bookmark '${name}' already exists (use -f to force)`);
  if (branchesOf(repo).has(name) || name === working.branch)
    throw new HgError('ABORT', 'a bookmark cannot have the name of an existing branch');
  if (name.length > 3 && typeof findByPrefix(repo, name) === 'number') {
    ui.warn(`bookmark ${name} matches a changeset hash\n(did you leave a -r out of an 'hg bookmark' command?)\n`);
  }
  return [];
}

function addBookmarks(
  repo: Repository,
  transaction: Transaction,
  given: ByteString[],
  options: Values<typeof OPTIONS>,
): void {
  const names = given.map(cleanName);
  const here = repo.context(WORKING_REV).p1.rev;
  const chosen = querySingle(repo, options.rev);
  const target = chosen.isWorking ? here : chosen.rev;
  const left = options.inactive ? activeBookmark(repo) : undefined;
  const moved = names.filter((name) => name !== left);
  if (moved.length < names.length) setActiveBookmark(repo, undefined);
  if (!moved.length) return;
  const settled = moved.flatMap((name) => checkConflict(repo, name, target, options.force));
  moveBookmarks(repo, transaction, [
    ...settled.map((name) => [name, undefined] as const),
    ...moved.map((name) => [name, target] as const),
  ]);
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
  checkConflict(repo, name, undefined, options.force);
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

export default defineCommand({
  usage: '[OPTION]... [NAME]...',
  summary: 'list, set, rename or delete bookmarks',
  help: 'A bookmark is a name that moves. The active one, marked with *, follows each commit. "." stands for it.',
  options: OPTIONS,
  run({ ui, repo, args, options }) {
    const action =
      atMostOne(options, 'delete', 'rename', 'list') ??
      (args.length || options.rev ? 'add' : options.inactive ? 'inactive' : 'list');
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
