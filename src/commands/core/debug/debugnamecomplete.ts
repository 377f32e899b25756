import { bookmarksOf } from '../../../repository/names/bookmarks';
import { branchesOf } from '../../../repository/names/branches';
import { listedTags } from '../../../repository/names/tags';
import { defineCommand } from '../../framework/command';

export default defineCommand({
  usage: '[START]...',
  summary: 'list the bookmarks, tags and open branches that start with a word',
  help: 'Shells complete with this.',
  options: {},
  run({ ui, repo, args }) {
    const openBranches = [...branchesOf(repo)].flatMap(([name, { openHeads }]) => (openHeads.length ? name : []));
    const names = new Set([...bookmarksOf(repo).keys(), ...listedTags(repo).keys(), ...openBranches]);
    const matching = [...names].filter((name) => !args.length || args.some((start) => name.startsWith(start)));
    ui.write(`${matching.sort().join('\n')}\n`);
  },
});
