import { FileError, HgError } from '../../../foundation/base/errors';
import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { confirm } from '../../../foundation/ui/prompt';
import { matchFiles } from '../../../languages/revset/query';
import { isIgnored } from '../../../repository/workdir/walk';
import { atMostOne, defineCommand, flag } from '../../framework/command';
import { patternChoice, patternOptions } from '../../framework/common-options';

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
    const wanted = { unknown: !options.ignored, ignored: options.all || options.ignored };
    const status = working.statusSince(working.p1, matcher, wanted);
    const [unknown, ignored] = (['unknown', 'ignored'] as const).map((kind) =>
      wanted[kind] && (options.files || !options.dirs) ? status[kind] : [],
    ) as [RepoPath[], RepoPath[]];
    const foldersBelow = (folder: RepoPath): RepoPath[] =>
      root.vfs.list(root.join(folder)).flatMap(([name, kind]) => {
        const path = folder ? `${folder}/${name}` : name;
        const isEntered =
          kind === 'directory' &&
          name !== '.hg' &&
          !root.has(`${path}/.hg`) &&
          (wanted.ignored || !isIgnored(repo, path));
        return isEntered ? [path, ...foldersBelow(path)] : [];
      });
    const folders =
      options.dirs || !options.files
        ? foldersBelow('')
            .filter((path) => matcher.matches(path))
            .sort()
            .reverse()
        : [];
    const isEmpty = (folder: RepoPath) => !root.vfs.list(root.join(folder)).length;

    const onlyLists = options.print || options.print0;
    if (options.confirm ?? true) {
      const counts = [unknown.length && `${unknown.length} unknown`, ignored.length && `${ignored.length} ignored`]
        .filter(Boolean)
        .join(' and ');
      const emptyCount = folders.filter(isEmpty).length;
      const subject = counts ? `${counts} files` : emptyCount && `at least ${emptyCount} empty directories`;
      if (subject && !(await confirm(ui, `permanently delete ${subject}? (yN)`, false)))
        throw new HgError('CANCELED', 'removal cancelled');
    }
    const purge = (path: RepoPath, noun: string) => {
      if (onlyLists) return ui.write(path + (options.print0 ? '\0' : '\n'));
      ui.note(`removing ${noun} ${path}\n`);
      try {
        root.vfs.remove(root.join(path));
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        if (options.abortOnErr) throw new HgError('ABORT', `${path} cannot be removed`);
        ui.warn(`warning: ${path} cannot be removed\n`);
      }
    };
    for (const path of [...unknown, ...ignored].sort()) purge(path, 'file');
    for (const path of folders) if (isEmpty(path)) purge(path, 'directory');
  },
});
