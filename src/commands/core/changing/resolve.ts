import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { confirm } from '../../../foundation/ui/prompt';
import { matchFiles } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import { CONFLICT_MARKER } from '../../../operations/merge/external-tool';
import { MergeState } from '../../../repository/workdir/merge-state';
import { resolveFile } from '../../../operations/merge/resolve-file';
import { useMergeTool } from '../../../operations/merge/tool-choice';
import { operationUnderWay } from '../../../operations/unfinished';
import { recordFollowUp } from '../../../operations/update/apply';
import type { Repository } from '../../../repository/repository';
import { changing } from '../../../repository/transactions/locks';
import { pathShower } from '../../../repository/workdir/path-display';
import { backupPathOf } from '../../../repository/workdir/working-files';
import { defineCommand, flag, type Values } from '../../framework/command';
import { toolOption } from '../../framework/commit-options';
import { patternChoice, patternOptions, templateOption } from '../../framework/common-options';

const OPTIONS = {
  all: flag('a', 'take all unresolved files'),
  list: flag('l', 'list the files of the merge: U unresolved, R resolved'),
  mark: flag('m', 'mark files as resolved'),
  unmark: flag('u', 'mark files as unresolved'),
  noStatus: flag('n', 'leave out the letters'),
  reMerge: flag('', 'merge files again (the default)'),
  ...toolOption,
  ...patternOptions,
  ...templateOption,
};

function chosenPaths(
  repo: Repository,
  state: MergeState,
  args: ByteString[],
  options: Values<typeof OPTIONS>,
): RepoPath[] {
  const matcher = matchFiles(repo.context(WORKING_REV), patternChoice(args, options));
  return [...state.conflicts.keys()].filter((path) => matcher.matches(path)).sort();
}

async function listConflicts(repo: Repository, args: ByteString[], options: Values<typeof OPTIONS>): Promise<void> {
  const { ui } = repo;
  const [state, show] = [MergeState.read(repo), pathShower(repo, false)];
  const formatter = await openFormatter(ui, repo, 'resolve', options.template);
  for (const path of chosenPaths(repo, state, args, options)) {
    const { isResolved, pathConflict } = state.conflicts.get(path)!;
    const [mergestatus, label] = isResolved
      ? ['R', 'resolve.resolved']
      : [pathConflict ? 'P' : 'U', 'resolve.unresolved'];
    formatter.item(
      { context: repo.context(WORKING_REV), fields: { path, mergestatus } },
      () => ui.label(options.noStatus ? '' : `${mergestatus} `, label) + ui.label(`${show(path)}\n`, label),
    );
  }
  formatter.end();
}

/** Returns whether the file is resolved now. What the working file held is kept as a backup. */
async function mergeAgain(repo: Repository, state: MergeState, path: RepoPath): Promise<boolean> {
  const { root, ui } = repo;
  const { isResolved, pathConflict } = state.conflicts.get(path)!;
  if (pathConflict && !isResolved)
    ui.warn(`${pathShower(repo, false)(path)}: path conflict must be resolved manually\n`);
  if (pathConflict) return true;
  const kept = `${root.join(path)}.resolve`;
  if (root.stat(path)?.kind === 'symlink') root.vfs.symlink(root.vfs.readLink(root.join(path)), kept);
  else if (root.has(path)) root.vfs.copy(root.join(path), kept);
  try {
    if (isResolved) return true;
    const { outcome, followUp } = await resolveFile(repo, state, path, pathShower(repo, false));
    if (followUp) recordFollowUp(repo, path, followUp, repo.parents(WORKING_REV).length > 1);
    return outcome !== 'unresolved';
  } finally {
    state.save();
    if (root.vfs.stat(kept)) root.vfs.rename(kept, backupPathOf(repo, path));
  }
}

function checkMarkers(repo: Repository, paths: RepoPath[], isAll: boolean | undefined): void {
  const policy = repo.ui.config.value('commands.resolve.mark-check');
  const marked =
    policy === 'warn' || policy === 'abort'
      ? paths.filter((path) => CONFLICT_MARKER.test(repo.root.readString(path)))
      : [];
  if (!marked.length) return;
  repo.ui.warn(
    `warning: the following files still have conflict markers:\n${marked.map((path) => `  ${pathShower(repo, false)(path)}\n`).join('')}`,
  );
  if (policy === 'abort' && !isAll) throw new HgError('STATE', 'conflict markers detected', 'use --all to mark anyway');
}

async function resolve(repo: Repository, args: ByteString[], options: Values<typeof OPTIONS>): Promise<number> {
  const { ui } = repo;
  const state = MergeState.read(repo);
  if (!state.isActive && repo.parents(WORKING_REV).length < 2)
    throw new HgError('STATE', 'resolve command not applicable when not merging');
  const paths = chosenPaths(repo, state, args, options);
  let isSettled = true;
  if (options.mark)
    checkMarkers(
      repo,
      paths.filter((path) => !state.conflicts.get(path)!.isResolved),
      options.all || args.length > 0,
    );
  for (const path of paths) {
    if (options.mark || options.unmark) state.conflicts.get(path)!.isResolved = !!options.mark;
    else isSettled = (await mergeAgain(repo, state, path)) && isSettled;
  }
  if (paths.length) state.save();
  if (!paths.length && args.length) {
    const asPaths = args.map((arg) => `path:${arg}`);
    const flags = (['mark', 'unmark', 'noStatus', 'reMerge'] as const)
      .filter((name) => options[name])
      .map((name) => (name === 'reMerge' ? '--re-merge ' : `-${name[0]} `))
      .join('');
    const isFromRoot = !args.some((arg) => arg.includes(':')) && chosenPaths(repo, state, asPaths, options).length > 0;
    ui.warn(
      `arguments do not match paths that need resolving\n${isFromRoot ? `(try: hg resolve ${flags}${asPaths.join(' ')})\n` : ''}`,
    );
  }
  if (!state.unresolved.length) {
    const next = operationUnderWay(repo)?.continueWith;
    ui.status('(no more unresolved files)\n');
    if (next) ui.warn(`continue: ${next}\n`);
  }
  return isSettled ? 0 : 1;
}

export default defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'merge files again, or mark them as resolved',
  help: `A merge with conflicts can be committed once each of its files is marked as resolved. Merging a file again
    starts from its versions before the merge, and keeps its present content as FILE.orig.`,
  repository: 'inferred',
  options: OPTIONS,
  async run({ ui, repo, args, options }) {
    const actions = [options.list, options.mark, options.unmark, options.reMerge].filter(Boolean).length;
    if (actions > 1) throw new HgError('INPUT', 'too many actions specified');
    if (!actions && ui.config.value('commands.resolve.explicit-re-merge'))
      throw new HgError('INPUT', 'no action specified', 'use --mark, --unmark, --list or --re-merge');
    if (args.length && options.all) throw new HgError('INPUT', "can't specify --all and patterns");
    if (!(options.all || args.length || options.list || options.mark || options.unmark)) {
      throw new HgError('INPUT', 'no files or directories specified', 'use --all to re-merge all unresolved files');
    }
    if (options.list) return listConflicts(repo, args, options);
    const question = options.mark
      ? 'mark all unresolved files as resolved'
      : options.unmark
        ? 'mark all resolved files as unresolved'
        : 're-merge all unresolved files';
    if (!args.length && ui.config.value('commands.resolve.confirm') && !(await confirm(ui, `${question} (yn)?`, true)))
      throw new HgError('CANCELED', 'user quit');
    useMergeTool(ui, options.tool);
    return changing(repo, () => resolve(repo, args, options));
  },
});
