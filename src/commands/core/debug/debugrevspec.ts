import { concatenate, parsePlainRange, parseRevset } from '../../../languages/revset/parser';
import { isKnownSymbol } from '../../../repository/names/names';
import { expandAliases, queryRevs } from '../../../languages/revset/query';
import { printTree } from '../../../languages/syntax/print-tree';
import { withPeerAnswers } from '../../../operations/exchange/predicates';
import { defineCommand, flag } from '../../framework/command';
import { showStages, stageOption } from './parsed-tree';

export default defineCommand({
  usage: '[OPTION]... REVSET',
  summary: 'list the revision numbers that a revset chooses',
  help: 'They come in the order of the revset.',
  argumentCount: [1, 1],
  options: {
    showRevs: flag('', 'list the revisions (the default)'),
    ...stageOption('parsed, expanded or concatenated'),
  },
  async run({ ui, repo, args, options }) {
    const isName = (name: string) => isKnownSymbol(repo, name);
    showStages(ui, options.showStage, {
      parse: () => parsePlainRange(args[0]!, isName) ?? parseRevset(args[0]!, isName),
      stages: { expanded: (tree) => expandAliases(repo, tree), concatenated: concatenate },
      print: (tree) => printTree(tree, true),
    });
    // Waiting here keeps the command from starting again, which would print the trees twice.
    const revs = await withPeerAnswers(() => [...queryRevs(repo, args)]);
    if (options.showRevs ?? true) for (const rev of revs) ui.write(`${rev}\n`);
  },
});
