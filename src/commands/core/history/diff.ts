import { pathBelow } from '../../../foundation/base/paths';
import { toRepoPath } from '../../../foundation/match/repo-path';
import { matchFiles } from '../../../languages/revset/query';
import { compareContexts } from '../../../repository/changesets/status';
import { pathShower, warnOfBadFiles } from '../../../repository/workdir/path-display';
import { atMostOne, defineCommand, flag, list, refuseTogether, text } from '../../framework/command';
import {
  diffStyleOptions,
  patchOptions,
  patternChoice,
  patternOptions,
  resolveDiffOptions,
  subreposOption,
} from '../../framework/common-options';
import { openDiffBase } from '../../framework/display/diff-base';
import { writeDiffstat, writePatch } from '../../framework/display/patches';
import { chosenSides } from './sides';

export default defineCommand({
  usage: '[OPTION]... ([-c REV] | [--from REV1] [--to REV2]) [FILE]...',
  summary: 'show the differences between two states',
  help: `Compares the working directory with its parent, unless other states are named. Binary files are only
    mentioned, except with --git or --text. With the setting diff.merge, -c shows what a merge changed beyond the
    automatic merge of its parents.`,
  repository: 'inferred',
  options: {
    rev: list('r', 'REV', 'compare with this changeset; given twice, compare the two'),
    from: text('', 'REV1', 'the older side'),
    to: text('', 'REV2', 'the newer side'),
    change: text('c', 'REV', 'show what this changeset changed'),
    ...patchOptions,
    ...diffStyleOptions,
    reverse: flag('', 'swap the two sides'),
    stat: flag('', 'show only how much each file changed'),
    root: text('', 'DIR', 'only files in this folder, named from it'),
    ...patternOptions,
    ...subreposOption,
  },
  async run({ ui, repo, args, options }) {
    atMostOne(options, 'rev', 'change');
    for (const side of ['from', 'to'] as const) refuseTogether(options, side, ['rev', 'change']);
    const [parent, newer] = chosenSides(repo, options);
    const older = options.change ? (await openDiffBase(repo))(newer) : parent;
    const base = options.reverse ? newer : older;
    const target = options.reverse ? older : newer;

    const matcher = matchFiles(newer, patternChoice(args, options));
    const root = options.root ? toRepoPath(repo.root, ui.host.cwd, options.root) : '';
    const show = pathShower(repo, true);
    for (const path of matcher.named) {
      if (root && !pathBelow(root, path))
        ui.warn(`warning: ${show(path)} not inside relative root ${show(root) || '.'}\n`);
    }
    const diffOptions = await resolveDiffOptions(ui, options);
    const onBadFile = warnOfBadFiles(repo);
    // The folder is reported like a named file if it is nowhere to be found.
    if (root && !repo.root.has(root))
      compareContexts(base, target, matchFiles(newer, { patterns: [`path:${root}`] }), { onBadFile });
    const write = options.stat ? writeDiffstat : writePatch;
    write(base, target, diffOptions, { matcher, root, onBadFile });
  },
});
