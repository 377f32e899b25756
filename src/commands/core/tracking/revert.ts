import { HgError } from '../../../foundation/base/errors';
import { WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES, type Matcher } from '../../../foundation/match/matcher';
import { matchFiles, querySingle } from '../../../languages/revset/query';
import { revert } from '../../../operations/revert';
import { hasChanges } from '../../../operations/update/update';
import type { Context } from '../../../repository/changesets/context';
import { Changeset } from '../../../repository/changesets/context';
import { pathShower, warnOfBadFiles } from '../../../repository/workdir/path-display';
import { atMostOne, defineCommand, flag, text } from '../../framework/command';
import { dryRunOption, findByDate } from '../../framework/commit-options';
import { patternChoice, patternOptions } from '../../framework/common-options';

/** What to do in place of a `revert` that names no files. */
function adviceWithoutFiles(working: Context, target: Changeset): string {
  const isDirty = hasChanges(working.statusSince(working.p1, ALL_FILES, {}));
  if (working.parents.length > 1)
    return "uncommitted merge, use --all to discard all changes, or 'hg update -C .' to abort the merge";
  const advice = isDirty ? 'uncommitted changes, use --all to discard all changes' : 'use --all to revert all files';
  return target.rev === working.p1.rev ? advice : `${advice}, or 'hg update ${target.rev}' to update`;
}

/** The working directory is as itself. */
function warnOfNothingToDo(working: Context, matcher: Matcher): void {
  const show = pathShower(working.repo, true);
  for (const path of working.paths(matcher, warnOfBadFiles(working.repo)).filter((one) => matcher.named.includes(one)))
    working.repo.ui.warn(`${working.has(path) ? 'no changes needed to' : 'file not managed:'} ${show(path)}\n`);
}

export default defineCommand({
  usage: '[OPTION]... [-r REV] [NAME]...',
  summary: 'give files their committed content back',
  help: `Restores files as the working directory's parent has them, or as another changeset does. A modified file is
    first saved as FILE.orig.`,
  changes: true,
  options: {
    all: flag('a', 'revert every file'),
    date: text('d', 'DATE', 'use the newest changeset of these dates'),
    rev: text('r', 'REV', 'use this changeset'),
    noBackup: flag('C', 'keep no .orig files'),
    interactive: flag('i', 'ask about each change'),
    ...patternOptions,
    ...dryRunOption,
  },
  async run({ repo, args, options }) {
    atMostOne(options, 'date', 'rev');
    const working = repo.context(WORKING_REV);
    const isMerge = working.parents.length > 1;
    if (!options.rev && !options.date && isMerge)
      throw new HgError(
        'INPUT',
        'uncommitted merge with no revision specified',
        "use 'hg update' or see 'hg help revert'",
      );
    const target = new Changeset(
      repo,
      options.date ? findByDate(repo, options.date) : querySingle(repo, options.rev).rev,
    );
    const namesFiles = args.length + options.include.length + options.exclude.length > 0;
    if (!namesFiles && !options.all && !options.interactive)
      throw new HgError('INPUT', 'no files or directories specified', adviceWithoutFiles(working, target));
    const matcher = matchFiles(working, patternChoice(args, options));
    if (target.isWorking) return warnOfNothingToDo(working, matcher);
    const chooser = options.interactive
      ? (await import('../../../operations/rewrite/interactive/revert')).revertChooser(target, matcher)
      : undefined;
    return revert(target, matcher, { chooser, keepsBackups: !options.noBackup, isDryRun: options.dryRun });
  },
});
