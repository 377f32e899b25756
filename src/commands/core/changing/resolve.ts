import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { confirm } from '../../../foundation/ui/prompt';
import type { Ui } from '../../../foundation/ui/ui';
import { matchFiles } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import { CONFLICT_MARKER } from '../../../operations/merge/result-checks';
import { resolveFile } from '../../../operations/merge/resolve-file';
import { useMergeTool } from '../../../operations/merge/tool-choice';
import { operationUnderWay } from '../../../operations/unfinished';
import { recordFollowUp } from '../../../operations/update/apply';
import { hasUncommittedChanges } from '../../../operations/update/update';
import type { Repository } from '../../../repository/repository';
import { changing } from '../../../repository/transactions/locks';
import { MergeState } from '../../../repository/workdir/merge-state';
import { pathShower } from '../../../repository/workdir/path-display';
import { backupPathOf } from '../../../repository/workdir/working-files';
import { defineCommand, flag, type Values } from '../../framework/command';
import { toolOption } from '../../framework/commit-options';
import { patternChoice, patternOptions, templateOption } from '../../framework/common-options';

const OPTIONS = {
  all: flag('a', 'take all unresolved files'),
  list: flag('l', 'list the files of the merge: U unresolved, R resolved'),
  mark: flag('m', 'record that their conflicts are settled'),
  unmark: flag('u', 'record that they still have conflicts'),
  noStatus: flag('n', 'leave out the letters'),
  reMerge: flag('', 'merge files again (the default)'),
  ...toolOption,
  ...patternOptions,
  ...templateOption,
};

type Options = Values<typeof OPTIONS>;

/** As the hint for a mistyped path repeats them. */
const FLAG_SPELLINGS = [
  ['mark', '-m'],
  ['unmark', '-u'],
  ['noStatus', '-n'],
  ['reMerge', '--re-merge'],
] as const;

function chosenPaths(repo: Repository, state: MergeState, args: ByteString[], options: Options): RepoPath[] {
  const matcher = matchFiles(repo.context(WORKING_REV), patternChoice(args, options));
  return [...state.conflicts.keys()].filter((path) => matcher.matches(path)).sort();
}

async function listConflicts(repo: Repository, args: ByteString[], options: Options): Promise<void> {
  const { ui } = repo;
  const state = MergeState.read(repo);
  const show = pathShower(repo, false);
  const formatter = await openFormatter(ui, repo, 'resolve', options.template);
  for (const path of chosenPaths(repo, state, args, options)) {
    const { isResolved, pathConflict } = state.conflicts.get(path)!;
    const unresolvedLetter = pathConflict ? 'P' : 'U';
    const mergestatus = isResolved ? 'R' : unresolvedLetter;
    const label = isResolved ? 'resolve.resolved' : 'resolve.unresolved';
    formatter.item(
      { context: repo.context(WORKING_REV), fields: { path, mergestatus } },
      () => ui.label(options.noStatus ? '' : `${mergestatus} `, label) + ui.label(`${show(path)}\n`, label),
    );
  }
  formatter.end();
}

/** Returns false if conflicts remain. */
async function mergeAndRecord(repo: Repository, state: MergeState, path: RepoPath): Promise<boolean> {
  try {
    const { outcome, followUp } = await resolveFile(repo, state, path, pathShower(repo, false));
    if (followUp) recordFollowUp(repo, path, followUp, repo.context(WORKING_REV).parents.length > 1);
    return outcome !== 'unresolved';
  } finally {
    state.save();
  }
}

/** Returns false if the merge had conflicts again. What the working file held is kept as a backup. */
async function mergeAgain(repo: Repository, state: MergeState, path: RepoPath): Promise<boolean> {
  const { root, ui } = repo;
  const { isResolved, pathConflict } = state.conflicts.get(path)!;
  if (pathConflict && !isResolved)
    ui.warn(`${pathShower(repo, false)(path)}: path conflict must be resolved manually\n`);
  if (pathConflict) return true;
  const kept = `${root.join(path)}.resolve`;
  if (root.stat(path)?.kind === 'symlink') root.vfs.symlink(root.vfs.readLink(root.join(path)), kept);
  else if (root.has(path)) root.vfs.copy(root.join(path), kept);
  const isMerged = isResolved || (await mergeAndRecord(repo, state, path));
  // As in `hg`, a merge that halts leaves the copy where it is.
  if (root.vfs.stat(kept)) root.vfs.rename(kept, backupPathOf(repo, path));
  return isMerged;
}

function checkMarkers(repo: Repository, paths: RepoPath[], marksAnyway: boolean): void {
  const policy = repo.ui.config.value('commands.resolve.mark-check');
  if (policy !== 'warn' && policy !== 'abort') return;
  const marked = paths.filter((path) => CONFLICT_MARKER.test(repo.root.readString(path)));
  if (!marked.length) return;
  const show = pathShower(repo, false);
  const lines = marked.map((path) => `  ${show(path)}\n`);
  repo.ui.warn(`warning: the following files still have conflict markers:\n${lines.join('')}`);
  if (policy === 'abort' && !marksAnyway)
    throw new HgError('STATE', 'conflict markers detected', 'use --all to mark anyway');
}

/** The usual mistake is a path from the root, given in another folder. */
function warnOfNoMatch(repo: Repository, state: MergeState, args: ByteString[], options: Options): void {
  const fromRoot = args.map((arg) => `path:${arg}`);
  const wouldMatch = !args.some((arg) => arg.includes(':')) && chosenPaths(repo, state, fromRoot, options).length > 0;
  const flags = FLAG_SPELLINGS.filter(([name]) => options[name]).map(([, spelling]) => spelling);
  const hint = wouldMatch ? `(try: hg resolve ${[...flags, ...fromRoot].join(' ')})\n` : '';
  repo.ui.warn(`arguments do not match paths that need resolving\n${hint}`);
}

function announceAllResolved(repo: Repository): void {
  const next = operationUnderWay(repo)?.continueWith;
  repo.ui.status('(no more unresolved files)\n');
  if (next) repo.ui.warn(`continue: ${next}\n`);
  else if (hasUncommittedChanges(repo)) repo.ui.note('continue: hg commit\n');
}

async function resolve(repo: Repository, args: ByteString[], options: Options): Promise<number> {
  const state = MergeState.read(repo);
  if (!state.isActive && repo.context(WORKING_REV).parents.length < 2)
    throw new HgError('STATE', 'resolve command not applicable when not merging');
  const paths = chosenPaths(repo, state, args, options);
  if (options.mark) {
    const unresolved = paths.filter((path) => !state.conflicts.get(path)!.isResolved);
    checkMarkers(repo, unresolved, options.all || args.length > 0);
  }
  let exitCode = 0;
  for (const path of paths) {
    if (options.mark || options.unmark) state.conflicts.get(path)!.isResolved = !!options.mark;
    else if (!(await mergeAgain(repo, state, path))) exitCode = 1;
  }
  if (paths.length) state.save();
  else if (args.length) warnOfNoMatch(repo, state, args, options);
  if (!state.unresolved.length) announceAllResolved(repo);
  return exitCode;
}

function checkOptions(ui: Ui, args: ByteString[], options: Options): void {
  const actions = [options.list, options.mark, options.unmark, options.reMerge].filter(Boolean).length;
  if (actions > 1) throw new HgError('INPUT', 'too many actions specified');
  if (!actions && ui.config.value('commands.resolve.explicit-re-merge'))
    throw new HgError('INPUT', 'no action specified', 'use --mark, --unmark, --list or --re-merge');
  if (args.length && options.all) throw new HgError('INPUT', "can't specify --all and patterns");
  if (!(options.all || args.length || options.list || options.mark || options.unmark))
    throw new HgError('INPUT', 'no files or directories specified', 'use --all to re-merge all unresolved files');
}

async function confirmAllFiles(ui: Ui, { all, mark, unmark }: Options): Promise<void> {
  const questions = [
    all && 're-merge all unresolved files (yn)?',
    mark && 'mark all unresolved files as resolved (yn)?',
    unmark && 'mark all resolved files as unresolved (yn)?',
  ];
  for (const question of questions)
    if (question && !(await confirm(ui, question, true))) throw new HgError('CANCELED', 'user quit');
}

export default defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'merge files again, or mark them as resolved',
  help: `A merge with conflicts can be committed once each of its files is marked as resolved. Merging a file again
    starts from its versions before the merge, and keeps its present content as FILE.orig.`,
  repository: 'inferred',
  options: OPTIONS,
  async run({ ui, repo, args, options }) {
    checkOptions(ui, args, options);
    if (ui.config.value('commands.resolve.confirm') && !args.length) await confirmAllFiles(ui, options);
    if (options.list) return listConflicts(repo, args, options);
    useMergeTool(ui, options.tool);
    return changing(repo, () => resolve(repo, args, options));
  },
});
