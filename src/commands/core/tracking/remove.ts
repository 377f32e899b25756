import { HgError } from '../../../foundation/base/errors';
import { foldersOf } from '../../../foundation/base/paths';
import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES, type Matcher } from '../../../foundation/match/matcher';
import { matchFiles } from '../../../languages/revset/query';
import type { Context } from '../../../repository/changesets/context';
import type { Status } from '../../../repository/changesets/status';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import { pathShower, warnOfBadFiles } from '../../../repository/workdir/path-display';
import { untrack } from '../../../repository/workdir/tracking';
import { leadsSomewhere, WorkingFiles } from '../../../repository/workdir/working-files';
import { defineCommand, flag } from '../../framework/command';
import { dryRunOption } from '../../framework/commit-options';
import { patternChoice, patternOptions, subreposOption } from '../../framework/common-options';

/** Why a file that still exists is not removed without `--force`. */
function reasonToSpare(isAdded: boolean, isAfter: boolean | undefined): string {
  if (isAfter) return 'file still exists';
  return isAdded
    ? "file has been marked for add (use 'hg forget' to undo add)"
    : 'file is modified (use -f to force removal)';
}

function sparedFiles(
  { modified, added, clean }: Status,
  { force, after }: { force?: boolean; after?: boolean },
): RepoPath[] {
  if (force) return [];
  return after ? [...modified, ...added, ...clean] : [...modified, ...added];
}

/** The names that are neither in the dirstate nor a folder with a tracked file. Missing files count if they are matched. */
function untrackedNames(working: Context, matcher: Matcher, { deleted }: Status): RepoPath[] {
  const { entries } = dirstateOf(working.repo);
  if (!matcher.named.length) return [];
  const missing = new Set(working.statusSince(working.p1, ALL_FILES, {}).deleted);
  const folders = foldersOf([...working.paths().filter((path) => !missing.has(path)), ...deleted]);
  return matcher.named.filter((path) => path && !entries.has(path) && !folders.has(path));
}

export default defineCommand({
  usage: '[OPTION]... FILE...',
  summary: 'delete files, and stop tracking them from the next commit on',
  help: 'Modified and newly added files are left alone unless forced. Exits with 1 if a file is not removed.',
  repository: 'inferred',
  changes: true,
  options: {
    after: flag('A', 'record files that are missing already'),
    force: flag('f', 'delete modified files too, and forget added ones'),
    ...subreposOption,
    ...patternOptions,
    ...dryRunOption,
  },
  run({ ui, repo, args, options }) {
    if (!args.length && !options.after) throw new HgError('INPUT', 'no files specified');
    const working = repo.context(WORKING_REV);
    const matcher = matchFiles(working, patternChoice(args, options));
    const show = pathShower(repo, true);
    const status = working.statusSince(working.p1, matcher, { clean: true, onBadFile: warnOfBadFiles(repo) });
    const { modified, added, deleted, clean } = status;
    const untracked = untrackedNames(working, matcher, status);
    const spared = new Set(sparedFiles(status, options));
    const refusal = (path: RepoPath, reason: string) => `not removing ${show(path)}: ${reason}\n`;
    const refusals = [
      ...untracked
        .filter((path) => leadsSomewhere(repo.root, path))
        .map((path) => refusal(path, repo.root.hasFolder(path) ? 'no tracked files' : 'file is untracked')),
      ...[...spared]
        .filter((path) => !options.after || ui.isVerbose || matcher.named.includes(path))
        .map((path) => refusal(path, reasonToSpare(added.includes(path), options.after))),
    ];
    const paths = [...modified, ...added, ...deleted, ...clean].filter((one) => !spared.has(one)).sort();
    for (const path of paths)
      if (ui.isVerbose || !matcher.named.includes(path)) ui.status(`removing ${show(path)}\n`, 'ui.addremove.removed');
    if (!options.dryRun) {
      const files = new WorkingFiles(repo, { removesBehindLinks: true });
      for (const path of options.after ? [] : paths) if (!added.includes(path)) files.removeFile(path);
      for (const path of paths) untrack(repo, path);
    }
    for (const message of refusals) ui.warn(message);
    return untracked.length || spared.size ? 1 : 0;
  },
});
