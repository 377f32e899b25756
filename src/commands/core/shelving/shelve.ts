import { HgError } from '../../../foundation/base/errors';
import { firstLine } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import type { Matcher } from '../../../foundation/match/matcher';
import { matchFiles } from '../../../languages/revset/query';
import { requireInteractive } from '../../../operations/rewrite/interactive/choose';
import { chooseForCommit } from '../../../operations/rewrite/interactive/record';
import { updateKeepingChanges } from '../../../operations/rewrite/replay';
import { requireNoOperation } from '../../../operations/unfinished';
import { showCounts } from '../../../operations/update/update';
import type { Context } from '../../../repository/changesets/context';
import { recordedCopies } from '../../../repository/changesets/copies';
import type { Repository } from '../../../repository/repository';
import { addAndRemove } from '../../../repository/workdir/add-remove';
import { MergeState } from '../../../repository/workdir/merge-state';
import { pathShower, warnOfBadFiles } from '../../../repository/workdir/path-display';
import { addFiles, setParents, setState, setWorkingBranch } from '../../../repository/workdir/tracking';
import { defineCommand, flag, text, type Values } from '../../framework/command';
import { dateFrom, editOption } from '../../framework/commit-options';
import { patternChoice, patternOptions } from '../../framework/common-options';
import { listShelves } from './listing';
import { saveShelf } from './save-shelf';
import { Shelves } from './shelves';
import {
  commitForNow,
  inTemporaryTransaction,
  type Kept,
  leaveActiveBookmark,
  reactivate,
  usesInternalPhase,
} from './temporary';

const OPTIONS = {
  addremove: flag('A', 'first add new files and remove missing ones'),
  unknown: flag('u', 'also take files that are not tracked'),
  cleanup: flag('', 'delete all shelves'),
  date: text('', 'DATE', 'record this date'),
  delete: flag('d', 'delete the named shelves'),
  ...editOption,
  keep: flag('k', 'leave the changes in the working directory too'),
  list: flag('l', 'list the shelves'),
  message: text('m', 'TEXT', 'the description'),
  name: text('n', 'NAME', 'the name of the shelf'),
  patch: flag('p', 'show the changes of the named shelves, or of the newest'),
  interactive: flag('i', 'ask about each change'),
  stat: flag('', 'show how much each file changed'),
  ...patternOptions,
};

type Options = Values<typeof OPTIONS>;

/** The options that manage shelves in place of making one. */
const MODES = ['cleanup', 'delete', 'list', 'patch', 'stat'] as const;
/** Of these, only `patch` and `stat` go with another mode, which is `list`. */
const EXCLUSIVE = [
  'addremove',
  'unknown',
  'cleanup',
  'delete',
  'edit',
  'keep',
  'list',
  'message',
  'name',
  'patch',
  'stat',
] as const;

const defaultMessage = (parent: Context) =>
  parent.rev === NULL_REV ? '(changes in empty repository)' : `changes to: ${firstLine(parent.description)}`;

async function commitChanges(working: Context, matcher: Matcher, options: Options): Promise<Rev | undefined> {
  const { repo, p1 } = working;
  const search = { unknown: true, onBadFile: warnOfBadFiles(repo) };
  const unknown = options.unknown && !options.addremove ? working.statusSince(p1, matcher, search).unknown : [];
  const show = pathShower(repo, matcher.kind !== 'all');
  addFiles(repo, unknown, pathShower(repo, true));
  const date = dateFrom(repo.ui, options.date);
  if (options.interactive) requireInteractive(repo.ui);
  if (options.addremove && !addAndRemove(repo, matcher, { similarity: 0, show }))
    throw new HgError('ABORT', 'failed to mark all new/missing files as added/removed');
  const chosen = options.interactive ? await chooseForCommit(repo, matcher) : { matcher };
  if (!chosen) return undefined;
  return commitForNow(repo, {
    ...chosen,
    message: options.message || defaultMessage(p1),
    extra: new Map(unknown.length ? [['shelve_unknown', unknown.join('\0')]] : []),
    date,
    edit: options.edit ? 'shelve.shelve' : undefined,
  });
}

async function putOnShelf(repo: Repository, name: ByteString, args: ByteString[], options: Options): Promise<Kept> {
  const { ui } = repo;
  const working = repo.context(WORKING_REV);
  const { p1 } = working;
  const matcher = matchFiles(working, patternChoice(args, options));
  const rev = await commitChanges(working, matcher, options);
  if (rev === undefined) {
    const missing = repo.context(WORKING_REV).statusSince(p1, matcher, {}).deleted.length;
    ui.status(missing ? `nothing changed (${missing} missing files, see 'hg status')\n` : 'nothing changed\n');
    return 'nothing';
  }
  await saveShelf(repo.context(rev), name);
  ui.status(`shelved as ${name}\n`);
  if (options.keep) uncommit(repo.context(rev));
  else {
    showCounts(repo, await updateKeepingChanges(repo, p1.rev));
    if (MergeState.read(repo).unresolved.length) ui.status("use 'hg resolve' to retry unresolved file merges\n");
    else MergeState.clear(repo);
  }
  return usesInternalPhase(repo) ? 'all' : 'files';
}

async function shelve(view: Repository, args: ByteString[], options: Options): Promise<number> {
  const repo = view.unfiltered;
  requireNoOperation(repo);
  const { p1, branch } = repo.context(WORKING_REV);
  // A change of branch is shelved only when all files are.
  const takesAll = !args.length && !options.interactive && !options.include.length && !options.exclude.length;
  const holdsBranchBack = !takesAll && branch !== p1.branch;
  const kept = await inTemporaryTransaction(repo, 'shelve', async () => {
    const name = new Shelves(repo).chooseName(options.name);
    if (holdsBranchBack) setWorkingBranch(repo, p1.branch);
    const active = leaveActiveBookmark(repo);
    try {
      return await putOnShelf(repo, name, args, options);
    } finally {
      reactivate(repo, active);
    }
  });
  if (kept === 'nothing') return 1;
  if (holdsBranchBack) setWorkingBranch(repo, branch);
  return 0;
}

/** Makes a changeset's changes uncommitted again, and leaves the files as they are. */
function uncommit(changeset: Context): void {
  const { repo, p1 } = changeset;
  const copies = recordedCopies(changeset);
  for (const path of changeset.changedFiles)
    setState(repo, path, { isTracked: changeset.has(path), inFirstParent: p1.has(path), copySource: copies.get(path) });
  setParents(repo, p1.rev);
}

function deleteShelves(shelves: Shelves, names: ByteString[]): void {
  for (const name of names) {
    if (!shelves.has(name)) throw new HgError('INPUT', `shelved change '${name}' not found`);
    shelves.discard(name);
  }
}

const namesOf = (shelves: Shelves) => shelves.list().map(({ name }) => name);

/** Shows the newest shelf unless some are named. */
function showShelves(repo: Repository, given: ByteString[], options: Options): Promise<void> {
  const shelves = new Shelves(repo);
  const names = given.length ? given : namesOf(shelves).slice(0, 1);
  if (!names.length) throw new HgError('ABORT', 'there are no shelves to show');
  const absent = names.find((name) => !shelves.has(name));
  if (absent !== undefined) throw new HgError('ABORT', `cannot find shelf ${absent}`);
  return listShelves(repo, names, options);
}

export default defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'set uncommitted changes aside',
  help: `Saves the changes as a shelf, and takes them out of the working directory. unshelve brings them back. A shelf is
  named after the active bookmark or the branch. Exits with 1 if nothing changed.`,
  changes: true,
  options: OPTIONS,
  run({ repo, args, options }) {
    const mode = MODES.find((name) => options[name]);
    if (!mode) return shelve(repo, args, options);
    const allowed = mode === 'list' ? ['list', 'patch', 'stat'] : [mode];
    const clash = EXCLUSIVE.find((name) => options[name] && !allowed.includes(name));
    if (clash) throw new HgError('INPUT', `options '--${mode}' and '--${clash}' may not be used together`);
    if (mode === 'list') return listShelves(repo, args, options);
    if (mode === 'patch' || mode === 'stat') return showShelves(repo, args, options);
    if (mode === 'cleanup' && args.length) throw new HgError('INPUT', "cannot specify names when using '--cleanup'");
    if (mode === 'delete' && !args.length) throw new HgError('INPUT', 'no shelved changes specified!');
    const shelves = new Shelves(repo);
    return deleteShelves(shelves, mode === 'cleanup' ? namesOf(shelves) : args);
  },
});
