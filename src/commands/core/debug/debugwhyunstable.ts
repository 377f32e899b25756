import type { NodeId } from '../../../foundation/base/types';
import { querySingle } from '../../../languages/revset/query';
import { phaseName } from '../../../repository/names/phases';
import { causesOfInstability } from '../../../repository/obsolescence/causes';
import { defineCommand } from '../../framework/command';

export default defineCommand({
  usage: 'REV',
  summary: 'say which other changesets make one unstable',
  help: 'Each line has an instability, any rival rewrites with their phases, and the parent or predecessor that causes it.',
  argumentCount: [1, 1],
  options: {},
  run({ ui, repo, args: [spec] }) {
    const withPhase = (node: NodeId) => `${node} (${phaseName(repo, repo.changelog.rev(node))})`;
    for (const { instability, rivals = [], reason, node } of causesOfInstability(repo, querySingle(repo, spec).rev))
      ui.write(`${[`${instability}:`, ...rivals.map(withPhase), reason, node].join(' ')}\n`);
  },
});
