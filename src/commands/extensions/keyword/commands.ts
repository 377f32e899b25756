import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { matchFiles } from '../../../languages/revset/query';
import { hasChanges } from '../../../operations/update/update';
import type { Status } from '../../../repository/changesets/status';
import type { Repository } from '../../../repository/repository';
import { fromCurrentFolder, warnOfBadFiles } from '../../../repository/workdir/path-display';
import { defineCommand, flag, type Values } from '../../framework/command';
import { patternChoice, patternOptions } from '../../framework/common-options';
import { isChosen, lastChangeOf, patternsOf, rewrite } from './expansion';

function statusOf(repo: Repository, args: ByteString[], options: Values<typeof patternOptions>): Status {
  if (!patternsOf(repo, false).length) {
    const isSet = patternsOf(repo, true).length > 0;
    throw new HgError('ABORT', isSet ? '[keyword] patterns cannot match' : 'no [keyword] patterns configured');
  }
  const working = repo.context(WORKING_REV);
  const matcher = matchFiles(working, patternChoice(args, options));
  return working.statusSince(working.p1, matcher, { clean: true, unknown: true, onBadFile: warnOfBadFiles(repo) });
}

const rewriting = (summary: string, expands: boolean) =>
  defineCommand({
    usage: '[OPTION]... [FILE]...',
    summary,
    help: 'The files must have no uncommitted changes.',
    repository: 'inferred',
    changes: true,
    options: patternOptions,
    run({ repo, args, options }) {
      const { parents, p1 } = repo.context(WORKING_REV);
      if (parents.length > 1) throw new HgError('ABORT', 'outstanding uncommitted merge');
      const status = statusOf(repo, args, options);
      if (hasChanges(status)) throw new HgError('ABORT', 'outstanding uncommitted changes');
      rewrite(repo, status.clean, expands ? (path) => lastChangeOf(p1, path) : undefined);
    },
  });

export const kwexpand = rewriting('expand the keywords in the working directory', true);
export const kwshrink = rewriting('take the values out of the keywords in the working directory', false);

export const kwfiles = defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'list the files whose keywords are expanded',
  help: 'With -A or -v each has a letter: K expanded, I left out, and in lower case if it is not tracked.',
  repository: 'inferred',
  options: {
    all: flag('A', 'list every file'),
    ignore: flag('i', 'list those that are left out'),
    unknown: flag('u', 'list files that are not tracked'),
    ...patternOptions,
  },
  run({ ui, repo, args, options }) {
    const working = repo.context(WORKING_REV);
    const { modified, added, deleted, clean, unknown } = statusOf(repo, args, options);
    const tracked = options.unknown && !options.all ? [] : [...modified, ...added, ...clean].sort();
    const untracked = options.unknown || options.all ? unknown : [];
    const isExpanded = (path: RepoPath) => isChosen(repo, path) && working.flags(path) !== 'l';
    const show = args.length ? fromCurrentFolder(repo) : (path: RepoPath) => path;
    const list = (letter: string, paths: RepoPath[]) => {
      const prefix = options.all || ui.isVerbose ? `${letter} ` : '';
      for (const path of paths) ui.write(`${prefix}${show(path)}\n`);
    };
    if (options.all || !options.ignore) {
      list('K', tracked.filter(isExpanded));
      list(
        '!',
        deleted.filter((path) => isChosen(repo, path)),
      );
      list('k', untracked.filter(isExpanded));
    }
    if (options.all || options.ignore) {
      const isLeftOut = (path: RepoPath) => !isExpanded(path);
      list('I', tracked.filter(isLeftOut));
      list('i', untracked.filter(isLeftOut));
    }
  },
});
