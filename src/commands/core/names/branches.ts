import { queryRevs } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import { storedWorkingBranch } from '../../../repository/dirstate/dirstate';
import { topologicalHeads } from '../../../repository/graph/topology';
import { branchesOf } from '../../../repository/names/branches';
import { phaseName } from '../../../repository/names/phases';
import { requireCommitted } from '../../../repository/require-committed';
import { defineCommand, flag, list } from '../../framework/command';
import { templateOption } from '../../framework/common-options';
import { alignedId } from './listing';

/** The width of a branch's name and its revision number together. */
const NAME_AND_REV_WIDTH = 31;

function stateOf(active: boolean, closed: boolean): string {
  if (active) return 'active';
  return closed ? 'closed' : 'inactive';
}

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
    const revs = [...queryRevs(repo, options.rev)];
    requireCommitted(revs);
    const chosen = new Set(revs.map((rev) => repo.context(rev).branch));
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
      const fields = { branch: name, rev: tip, node: context.node, active, closed, current };
      formatter.item({ context, fields }, () => {
        const state = stateOf(active, closed);
        const shownName = ui.label(name, `branches.${current ? 'current' : state}`);
        if (ui.isQuiet) return `${shownName}\n`;
        const id = alignedId(name, NAME_AND_REV_WIDTH - String(tip).length, context, 0);
        const remark = active ? '' : ` (${state})`;
        return `${shownName}${ui.label(id, `log.changeset changeset.${phaseName(repo, tip)}`)}${remark}\n`;
      });
    }
    formatter.end();
  },
});
