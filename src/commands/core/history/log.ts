import { HgError } from '../../../foundation/base/errors';
import { RevSet } from '../../../languages/revset/rev-set';
import { addOnsOf } from '../../../repository/add-ons';
import { defineCommand, flag, list, text } from '../../framework/command';
import { gitOption, parseLimit, patternChoice, patternOptions, styleOptions } from '../../framework/common-options';
import { type DisplayOptions, showChangesets } from '../../framework/display/changesets';
import { showGraph } from '../../framework/display/graph';
import { type FileCriteria, filterByMetadata, selectByFiles } from './selection';

function followMode({ follow, followFirst }: { follow?: boolean; followFirst?: boolean }): FileCriteria['follow'] {
  if (followFirst) return 'first';
  return follow ? 'all' : undefined;
}

export default defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'show the history of the repository or of files',
  help: `Lists changesets, newest first. With files, lists those that changed them; add --follow to go back through
    copies and renames, and --removed to include removals. Options of different kinds must all match.`,
  repository: 'inferred',
  options: {
    follow: flag('f', 'show only ancestors, and follow files across copies'),
    followFirst: flag('', ''),
    date: text('d', 'DATE', 'only changesets in a range of dates'),
    copies: flag('C', 'show which files were copied'),
    keyword: list('k', 'TEXT', 'only changesets with this in their description, user or file names'),
    rev: list('r', 'REV', 'the changesets to show, or to follow from'),
    lineRange: list('L', 'FILE,RANGE', 'only changes to these lines, as in main.c,10:20; needs --follow'),
    removed: flag('', 'include changesets that removed the files'),
    onlyMerges: flag('m', 'only merges'),
    user: list('u', 'USER', 'only changesets by this user'),
    onlyBranch: list('', 'BRANCH', ''),
    branch: list('b', 'BRANCH', 'only changesets on this named branch'),
    bookmark: list('B', 'BOOKMARK', 'only changesets that lead to just this bookmark'),
    prune: list('P', 'REV', 'leave out this changeset and its ancestors'),
    patch: flag('p', 'show each patch'),
    ...gitOption,
    limit: text('l', 'NUM', 'show at most this many'),
    noMerges: flag('M', 'leave out merges'),
    stat: flag('', 'show how much each file changed'),
    graph: flag('G', 'draw the graph beside the list'),
    ...styleOptions,
    ...patternOptions,
  },
  async run({ repo, args, options }) {
    const follow = followMode(options);
    const limit = parseLimit(options.limit);
    if (options.lineRange.length && !options.follow) throw new HgError('INPUT', '--line-range requires --follow');
    if (options.lineRange.length && args.length)
      throw new HgError('INPUT', 'FILE arguments are not compatible with --line-range option');
    const selection = selectByFiles(repo, {
      specs: options.rev,
      files: patternChoice(args, options),
      follow,
      readsChangesets: options.removed,
    });
    const criteria = { ...options, branch: [...options.branch, ...options.onlyBranch] };
    let revs = selection.startsEmpty ? selection.revs : filterByMetadata(repo, selection.revs, criteria);
    for (const isShown of addOnsOf(repo).flatMap((addOn) => addOn.logFilter?.(options) ?? []))
      revs = revs.filter((rev) => isShown(repo.context(rev)));
    const display: DisplayOptions = {
      ...options,
      isAllOrNothing: options.patch || options.stat,
      scopeOf: (context) => ({ matcher: selection.matcherAt(context) }),
    };
    if (options.graph && !revs.isTopological) revs = revs.sorted(true);
    if (limit) revs = RevSet.of(revs.take(limit));
    if (options.lineRange.length) {
      const { selectLineRanges } = await import('./line-ranges');
      [revs, display.scopeOf] = selectLineRanges(repo, revs, options.lineRange);
    }
    await (options.graph ? showGraph : showChangesets)(repo, revs, display);
  },
});
