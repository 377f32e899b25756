import { parseRevset } from '../../../languages/revset/parser';
import { isKnownSymbol } from '../../../repository/names/names';
import { queryRevs } from '../../../languages/revset/query';
import { printTree } from '../../../languages/syntax/print-tree';
import { defineCommand, flag } from '../../framework/command';
import { showParsedTree, stageOption } from './parsed-tree';

export default defineCommand({
  usage: '[OPTION]... REVSET',
  summary: 'list the revision numbers that a revset chooses',
  help: 'They come in the order of the revset.',
  argumentCount: [1, 1],
  options: { showRevs: flag('', 'list the revisions (the default)'), ...stageOption },
  run({ ui, repo, args, options }) {
    showParsedTree(ui, options.showStage, () =>
      printTree(
        parseRevset(args[0]!, (name) => isKnownSymbol(repo, name)),
        true,
      ),
    );
    const revs = queryRevs(repo, args);
    if (options.showRevs ?? true) for (const rev of revs) ui.write(`${rev}\n`);
  },
});
