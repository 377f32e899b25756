import { shortNode } from '../../../foundation/base/types';
import { queryRevs } from '../../../languages/revset/query';
import { successorSets } from '../../../repository/obsolescence/obsolescence';
import type { KnownOutcomes } from '../../../repository/obsolescence/successor-sets';
import { defineCommand, flag } from '../../framework/command';

export default defineCommand({
  usage: '[REV]...',
  summary: 'show what changesets have become',
  help: `Each indented line is one outcome of a changeset's rewrites. A pruned changeset has none, a divergent one has several,
  and the parts of a split share a line.`,
  options: { closest: flag('', 'stop at the first successors that are visible') },
  run({ ui, repo, args, options }) {
    // As in `hg`, a successor at which `--closest` has stopped is from then on its own outcome.
    const known: KnownOutcomes = new Map();
    for (const rev of queryRevs(repo, args)) {
      ui.write(`${repo.context(rev).shortName}\n`);
      for (const { nodes } of successorSets(repo, repo.node(rev), options.closest, known))
        ui.write(`    ${nodes.map(shortNode).join(' ')}\n`);
    }
  },
});
