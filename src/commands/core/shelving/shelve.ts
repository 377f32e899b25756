import { HgError } from '../../../foundation/base/errors';
import { firstLine } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, type RepoPath, type Rev, WORKING_REV } from '../../../foundation/base/types';
import type { Matcher } from '../../../foundation/match/matcher';
import { matchFiles } from '../../../languages/revset/query';
import { chooseForCommit } from '../../../operations/rewrite/interactive/record';
import { commitForNow, dropFrom, Shelves } from '../../../operations/rewrite/shelve/shelves';
import { requireNoOperation } from '../../../operations/unfinished';
import { mergeInto, showCounts, UPDATE_LABELS } from '../../../operations/update/update';
import type { Context } from '../../../repository/changesets/context';
import { recordedCopies } from '../../../repository/changesets/copies';
import { forgetDirstate } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import { saveDirstate } from '../../../repository/transactions/locks';
import { addAndRemove } from '../../../repository/workdir/add-remove';
import { MergeState } from '../../../repository/workdir/merge-state';
import { pathShower } from '../../../repository/workdir/path-display';
import { setParents, setState, setWorkingBranch, track } from '../../../repository/workdir/tracking';
import { defineCommand, flag, text, type Values } from '../../framework/command';
import { dateFrom, editOption } from '../../framework/commit-options';
import { patternChoice, patternOptions } from '../../framework/common-options';
import { listShelves } from './listing';
import { saveShelf } from './save-shelf';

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

/** The options that manage shelves in place of making one, each with the options that may accompany it. */
const COMPANIONS: Record<string, string[]> = {
  cleanup: [],
  delete: [],
  list: ['patch', 'stat'],
  patch: ['list', 'stat'],
  stat: ['list', 'patch'],
};

const defaultMessage = (parent: Context) =>
  parent.rev === NULL_REV ? '(changes in empty repository)' : `changes to: ${firstLine(parent.description)}`;

interface ShelvedFiles {
  matcher: Matcher;
  /** The files that are tracked only for the shelf's sake. */
  unknown: RepoPath[];
  takesAll: boolean;
}

/** Makes the temporary changeset. If there is nothing to commit, or on an error, the dirstate is as before. */
async function commitChanges(
  working: Context,
  { matcher, unknown, takesAll }: ShelvedFiles,
  options: Options,
): Promise<Rev | undefined> {
  const { repo, p1, branch } = working;
  const message = options.message || defaultMessage(p1);
  saveDirstate(repo);
  let rev: Rev | undefined;
  try {
    // A change of branch is shelved only when all files are.
    if (!takesAll) setWorkingBranch(repo, p1.branch);
    for (const path of unknown) track(repo, path);
    if (options.addremove)
      addAndRemove(repo, matcher, { similarity: 0, show: pathShower(repo, matcher.kind !== 'all') });
    const chosen = options.interactive ? await chooseForCommit(repo, matcher) : { matcher };
    if (!chosen) return undefined;
    rev = await commitForNow(repo, {
      ...chosen,
      message,
      extra: new Map(unknown.length ? [['shelve_unknown', unknown.join('\0')]] : []),
      date: dateFrom(repo.ui, options.date),
      edit: options.edit ? 'shelve.shelve' : undefined,
    });
    return rev;
  } finally {
    if (rev === undefined) forgetDirstate(repo);
    setWorkingBranch(repo, branch);
  }
}

async function shelve(repo: Repository, args: ByteString[], options: Options): Promise<number> {
  const { ui, length } = repo;
  requireNoOperation(repo);
  const working = repo.context(WORKING_REV);
  const { p1, branch } = working;
  const name = new Shelves(repo).chooseName(options.name);
  const matcher = matchFiles(working, patternChoice(args, options));
  const unknown =
    options.unknown && !options.addremove ? working.statusSince(p1, matcher, { unknown: true }).unknown : [];
  const takesAll = matcher.kind === 'all' && !options.interactive;
  const rev = await commitChanges(working, { matcher, unknown, takesAll }, options);
  if (rev === undefined) {
    const missing = working.statusSince(p1, matcher, {}).deleted.length;
    ui.status(missing ? `nothing changed (${missing} missing files, see 'hg status')\n` : 'nothing changed\n');
    return 1;
  }
  await saveShelf(repo.context(rev), name);
  ui.status(`shelved as ${name}\n`);
  if (options.keep) uncommit(repo.context(rev), unknown);
  else showCounts(repo, await mergeInto(repo, p1.rev, { check: 'linear', labels: UPDATE_LABELS }));
  if (!MergeState.read(repo).unresolved.length) MergeState.clear(repo);
  if (!takesAll || options.keep) setWorkingBranch(repo, branch);
  await dropFrom(repo, length);
  return 0;
}

/** Makes a changeset's changes uncommitted again, and leaves the files as they are. */
function uncommit(changeset: Context, unknown: RepoPath[]): void {
  const { repo, p1 } = changeset;
  const copies = recordedCopies(changeset);
  for (const path of changeset.changedFiles)
    setState(repo, path, {
      isTracked: changeset.has(path) && !unknown.includes(path),
      inFirstParent: p1.has(path),
      copySource: copies.get(path),
    });
  setParents(repo, p1.rev);
}

function deleteShelves(shelves: Shelves, names: ByteString[]): void {
  const absent = names.find((name) => !shelves.has(name));
  if (absent !== undefined) throw new HgError('INPUT', `shelved change '${absent}' not found`);
  for (const name of new Set(names)) shelves.discard(name);
}

const namesOf = (shelves: Shelves) => shelves.list().map(({ name }) => name);

/** Shows the newest shelf unless some are named. */
function showShelves(repo: Repository, given: ByteString[], options: Options): void {
  const shelves = new Shelves(repo);
  const names = given.length ? given : namesOf(shelves).slice(0, 1);
  if (!names.length) throw new HgError('ABORT', 'there are no shelves to show');
  const absent = names.find((name) => !shelves.has(name));
  if (absent !== undefined) throw new HgError('ABORT', `cannot find shelf ${absent}`);
  listShelves(repo, names, options);
}

export default defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'set uncommitted changes aside',
  help: `Saves the changes as a shelf, and takes them out of the working directory. unshelve brings them back. A shelf is
  named after the active bookmark or the branch. Exits with 1 if nothing changed.`,
  changes: true,
  options: OPTIONS,
  run({ repo, args, options }) {
    const given = (Object.keys(OPTIONS) as (keyof Options)[]).filter(
      (name) => options[name] && name !== 'include' && name !== 'exclude',
    );
    const mode = Object.keys(COMPANIONS).find((name) => given.includes(name as keyof Options));
    if (!mode) return shelve(repo, args, options);
    const clash = given.find((name) => name !== mode && !COMPANIONS[mode]!.includes(name));
    if (clash) throw new HgError('INPUT', `options '--${mode}' and '--${clash}' may not be used together`);
    if (mode === 'list') return listShelves(repo, args, options);
    if (mode === 'patch' || mode === 'stat') return showShelves(repo, args, options);
    if (mode === 'cleanup' && args.length) throw new HgError('INPUT', "cannot specify names when using '--cleanup'");
    if (mode === 'delete' && !args.length) throw new HgError('INPUT', 'no shelved changes specified!');
    const shelves = new Shelves(repo);
    return deleteShelves(shelves, mode === 'cleanup' ? namesOf(shelves) : args);
  },
});
