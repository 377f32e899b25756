import { defineCommand, flag } from '../../framework/command';
import { gitOption, styleOptions } from '../../framework/common-options';
import { showChangesets } from '../../framework/display/changesets';

export default defineCommand({
  usage: '[-p] [-g]',
  summary: 'show the changeset that was added last',
  help: 'That one has the highest revision number. It need not be on the current branch.',
  argumentCount: [0, 0],
  options: { patch: flag('p', 'show its patch'), ...gitOption, ...styleOptions },
  run: ({ repo, options }) => showChangesets(repo, [repo.tip], options),
});
