import { WORKING_REV } from '../../../foundation/base/types';
import { parseFileset, parseFilesetAsWritten } from '../../../languages/fileset/parser';
import { matchFiles, querySingle } from '../../../languages/revset/query';
import { printTree } from '../../../languages/syntax/print-tree';
import type { Context } from '../../../repository/changesets/context';
import { pinsOf } from '../../../repository/changesets/subrepo-pins';
import { walkWorkingFolder } from '../../../repository/workdir/walk';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { defineCommand, flag, text } from '../../framework/command';
import { showStages, stageOption } from './parsed-tree';

const namesIn = (context: Context) => [...context.changedFiles, ...pinsOf(context).keys()];

export default defineCommand({
  usage: '[-r REV] [--all-files] [OPTION]... FILESET',
  summary: 'list the files that a fileset matches',
  help: 'Tries the files of the working folder, tracked or not, or those that a changeset changed.',
  argumentCount: [1, 1],
  options: {
    rev: text('r', 'REV', 'evaluate it in this changeset'),
    allFiles: flag('', 'try the files of all changesets too'),
    showMatcher: flag('s', 'show the tree that each file is tested against'),
    ...stageOption('parsed'),
  },
  run({ ui, repo, args: [source], options }) {
    const context = querySingle(repo, options.rev, WORKING_REV);
    showStages(ui, options.showStage, {
      parse: () => parseFilesetAsWritten(source!),
      stages: {},
      print: (tree) => printTree(tree, false),
    });
    const paths = new Set([
      ...(options.allFiles ? [...repo.revs()].flatMap((rev) => namesIn(repo.context(rev))) : []),
      ...(options.allFiles || context.isWorking
        ? walkWorkingFolder(repo, ALL_FILES, { unknown: true, ignored: true }).keys()
        : context.changedFiles),
      ...pinsOf(context).keys(),
    ]);
    const matcher = matchFiles(context, { patterns: [`set:${source}`] });
    if (options.showMatcher) ui.write(`* matcher:\n<${printTree(parseFileset(source!), false)}>\n`);
    for (const path of [...paths].sort()) if (matcher.matches(path)) ui.write(`${path}\n`);
  },
});
