import { defineCommand, flag } from '../command';
import { gitOption, styleOptions } from '../common-options';
import { showChangesets } from '../display/changesets';

export default defineCommand({
  usage: '[-p] [-g]',
  summary: 'show the changeset that was added last',
  help: 'The tip is the changeset with the highest number. It need not be on the current branch.',
  argumentCount: [0, 0],
  options: { patch: flag('p', 'show its patch'), ...gitOption, ...styleOptions },
  run: ({ repo, options }) => showChangesets(repo, [repo.tip], options),
});
