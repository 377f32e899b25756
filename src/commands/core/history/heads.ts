import { descending } from '../../../foundation/base/collections';
import { queryRevs, querySingle } from '../../../languages/revset/query';
import { isAncestor } from '../../../repository/graph/graph';
import { topologicalHeads } from '../../../repository/graph/topology';
import { branchesOf } from '../../../repository/names/branches';
import { defineCommand, flag, text } from '../../framework/command';
import { styleOptions } from '../../framework/common-options';
import { showChangesets } from '../../framework/display/changesets';

export default defineCommand({
  usage: '[-ct] [-r STARTREV] [REV]...',
  summary: 'show the heads of branches',
  help: `A head is a changeset with no descendant on its branch. With revisions, shows the heads of their branches.
    Exits with 1 if there are none.`,
  options: {
    rev: text('r', 'STARTREV', 'only heads that descend from this changeset'),
    topo: flag('t', 'only changesets with no children at all'),
    active: flag('a', ''),
    closed: flag('c', 'include heads that close their branch'),
    ...styleOptions,
  },
  async run({ ui, repo, args, options }) {
    const given = options.rev ? querySingle(repo, options.rev) : undefined;
    const start = given?.isWorking ? undefined : given?.rev;
    const branchOf = (rev: number) => repo.context(rev).branch;
    const candidates = options.topo
      ? topologicalHeads(repo)
      : [...branchesOf(repo).values()].flatMap((branch) => (options.closed ? branch.heads : branch.openHeads));
    const branches = new Set(Array.from(queryRevs(repo, args), branchOf));
    const heads = candidates
      .filter((rev) => start === undefined || isAncestor(repo, start, rev))
      .filter(
        (rev) =>
          !args.length || (branches.has(branchOf(rev)) && (!options.active || topologicalHeads(repo).includes(rev))),
      );
    const headless = [...branches].filter((name) => !heads.some((rev) => branchOf(rev) === name));
    const origin = options.rev ? ` (started at ${options.rev})` : '';
    if (headless.length) ui.warn(`no open branch heads found on branches ${headless.join(', ')}${origin}\n`);
    if (!heads.length) return 1;
    return showChangesets(repo, heads.sort(descending), options);
  },
});
