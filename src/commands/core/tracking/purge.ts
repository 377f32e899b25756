import { FileError, HgError } from '../../../foundation/base/errors';
import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import type { Matcher } from '../../../foundation/match/matcher';
import { checkPath } from '../../../foundation/match/repo-path';
import { confirm } from '../../../foundation/ui/prompt';
import { matchFiles } from '../../../languages/revset/query';
import type { Context } from '../../../repository/changesets/context';
import type { Repository } from '../../../repository/repository';
import { warnOfBadFiles } from '../../../repository/workdir/path-display';
import { atMostOne, defineCommand, flag } from '../../framework/command';
import { patternChoice, patternOptions } from '../../framework/common-options';

interface Candidates {
  unknown: RepoPath[];
  ignored: RepoPath[];
  /** Inner folders come before the outer ones, which their removal may leave empty. */
  folders: RepoPath[];
}

function findCandidates(
  working: Context,
  matcher: Matcher,
  options: { all?: boolean; ignored?: boolean; files?: boolean; dirs?: boolean },
): Candidates {
  const wanted = { unknown: !options.ignored, ignored: options.all || options.ignored };
  const folders: RepoPath[] = [];
  const takesFolders = options.dirs || !options.files;
  const status = working.statusSince(working.p1, matcher, {
    ...wanted,
    onBadFile: warnOfBadFiles(working.repo),
    onFolder: (path) => takesFolders && matcher.matches(path) && folders.push(path),
  });
  return { unknown: wanted.unknown ? status.unknown : [], ignored: status.ignored, folders: folders.sort().reverse() };
}

const isEmpty = ({ root }: Repository, folder: RepoPath) => !root.vfs.list(root.join(folder)).length;

async function requireConsent(repo: Repository, { unknown, ignored, folders }: Candidates): Promise<void> {
  const counts = [unknown.length && `${unknown.length} unknown`, ignored.length && `${ignored.length} ignored`]
    .filter(Boolean)
    .join(' and ');
  const emptyCount = folders.filter((folder) => isEmpty(repo, folder)).length;
  if (!counts && !emptyCount) return;
  const subject = counts ? `${counts} files` : `at least ${emptyCount} empty directories`;
  if (!(await confirm(repo.ui, `permanently delete ${subject}? (yN)`, false)))
    throw new HgError('CANCELED', 'removal cancelled');
}

export default defineCommand({
  usage: '[OPTION]... [DIR]...',
  summary: 'delete files that are not tracked',
  help: 'Deletes untracked files that are not ignored, and empty folders. There is no backup, so it asks first.',
  changes: true,
  options: {
    abortOnErr: flag('a', 'stop at the first error'),
    all: flag('', 'delete ignored files too'),
    ignored: flag('i', 'delete only ignored files'),
    dirs: flag('', 'delete only empty folders'),
    files: flag('', 'delete only files'),
    print: flag('p', 'only list them'),
    print0: flag('0', 'only list them, each ending with NUL'),
    confirm: flag('', 'ask first (the default, unless the purge extension is enabled)'),
    ...patternOptions,
  },
  async run({ ui, repo, args, options }) {
    atMostOne(options, 'all', 'ignored');
    const { root } = repo;
    const working = repo.context(WORKING_REV);
    const matcher = matchFiles(working, patternChoice(args, options));
    const candidates = findCandidates(working, matcher, options);
    if (options.confirm ?? true) await requireConsent(repo, candidates);
    const onlyLists = options.print || options.print0;
    const purge = (path: RepoPath, noun: string) => {
      if (onlyLists) return ui.write(path + (options.print0 ? '\0' : '\n'));
      checkPath(root, path);
      ui.note(`removing ${noun} ${path}\n`);
      try {
        root.vfs.remove(root.join(path));
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        if (options.abortOnErr) throw new HgError('ABORT', `${path} cannot be removed`);
        ui.warn(`warning: ${path} cannot be removed\n`);
      }
    };
    const { unknown, ignored, folders } = candidates;
    const takesFiles = options.files || !options.dirs;
    for (const path of takesFiles ? [...unknown, ...ignored].sort() : []) purge(path, 'file');
    for (const path of folders) if (root.has(path) && isEmpty(repo, path)) purge(path, 'directory');
  },
});
