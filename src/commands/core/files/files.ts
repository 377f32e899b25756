import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import type { Matcher } from '../../../foundation/match/matcher';
import { matchFiles, querySingle } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import { withNested } from '../../../repository/add-ons';
import type { Context } from '../../../repository/changesets/context';
import { pathShower, warnOfBadFiles } from '../../../repository/workdir/path-display';
import { missingFileError } from '../../../repository/workdir/working-files';
import { defineCommand, text } from '../../framework/command';
import {
  patternChoice,
  patternOptions,
  print0Option,
  subreposOption,
  templateOption,
} from '../../framework/common-options';

function listFiles(context: Context, matcher: Matcher): RepoPath[] {
  if (!context.isWorking) return context.paths(matcher, warnOfBadFiles(context.repo));
  // Where every name is a tracked file, one that is named twice is listed twice.
  const namesFiles = matcher.kind === 'prefix' && matcher.named.every((path) => context.has(path));
  return namesFiles ? matcher.named.toSorted() : context.paths(matcher);
}

function detailsOf(context: Context, path: RepoPath): { size: number; flags: string } {
  const { root } = context.repo;
  if (context.isWorking && !root.has(path)) throw missingFileError(root, path);
  return { size: context.file(path).size, flags: context.flags(path) };
}

export default defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'show which files are tracked',
  help: 'With -v, shows sizes and flags too. Exits with 1 if no file matches.',
  options: {
    rev: text('r', 'REV', "list this changeset's files"),
    ...print0Option,
    ...patternOptions,
    ...templateOption,
    ...subreposOption,
  },
  async run({ ui, repo, args, options }) {
    const chosen = querySingle(repo, options.rev, WORKING_REV);
    const places = withNested(chosen, matchFiles(chosen, patternChoice(args, options)), options.subrepos);
    const formatter = await openFormatter(ui, repo, 'files', options.template);
    const showsDetails = ui.isVerbose || formatter.wants('size') || formatter.wants('flags');
    let count = 0;
    for (const { context, matcher } of places) {
      const show = pathShower(context.repo, true);
      for (const path of listFiles(context, matcher)) {
        const details = showsDetails ? detailsOf(context, path) : undefined;
        const prefix = details ? `${String(details.size).padStart(10)} ${details.flags.padEnd(1)} ` : '';
        formatter.item(
          { context, fields: { path, ...details } },
          () => prefix + show(path) + (options.print0 ? '\0' : '\n'),
        );
        count++;
      }
    }
    formatter.end();
    return count ? 0 : 1;
  },
});
