import { branchesOf } from '../../../repository/names/branches';
import { topologicalHeads } from '../../../repository/graph/topology';
import { queryRevs } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import { storedWorkingBranch } from '../../../repository/dirstate/dirstate';
import { phaseName } from '../../../repository/names/phases';
import { defineCommand, flag, list } from '../../framework/command';
import { templateOption } from '../../framework/common-options';
import { alignedId } from './listing';

export default defineCommand({
  usage: '[-c]',
  summary: 'list the named branches',
  help: 'A branch is inactive if all its heads were merged into other branches, and closed if all its heads close it.',
  argumentCount: [0, 0],
  options: {
    active: flag('a', ''),
    closed: flag('c', 'include closed branches'),
    rev: list('r', 'REV', 'only the branches of these changesets'),
    ...templateOption,
  },
  async run({ ui, repo, options }) {
    const chosen = new Set(Array.from(queryRevs(repo, options.rev), (rev) => repo.context(rev).branch));
    const heads = new Set(topologicalHeads(repo));
    const rows = Array.from(branchesOf(repo), ([name, { openHeads, tip }]) => ({
      name,
      tip,
      closed: !openHeads.length,
      active: openHeads.some((rev) => heads.has(rev)),
    }))
      .filter(
        ({ name, closed, active }) =>
          (!options.rev.length || chosen.has(name)) && (active || !options.active) && (!closed || options.closed),
      )
      .sort((left, right) => Number(right.active) - Number(left.active) || right.tip - left.tip);
    const formatter = await openFormatter(ui, repo, 'branches', options.template);
    for (const { name, tip, closed, active } of rows) {
      const context = repo.context(tip);
      const current = name === ui.encoding.toLocal(storedWorkingBranch(repo));
      formatter.item(
        { context, fields: { branch: name, rev: tip, node: context.node, active, closed, current } },
        () => {
          const state = active ? 'active' : closed ? 'closed' : 'inactive';
          const id = ui.label(
            alignedId(name, 31 - String(tip).length, context, 0),
            `log.changeset changeset.${phaseName(repo, tip)}`,
          );
          return `${ui.label(name, `branches.${current ? 'current' : state}`)}${ui.isQuiet ? '' : id + (active ? '' : ` (${state})`)}\n`;
        },
      );
    }
    formatter.end();
  },
});
