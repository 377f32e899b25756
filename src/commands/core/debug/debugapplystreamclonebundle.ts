import { hidePassword } from '../../../foundation/config/paths';
import { openBundle } from '../../../operations/exchange/open-bundle';
import { receive } from '../../../operations/exchange/receiver';
import { defineCommand } from '../../framework/command';

export default defineCommand({
  usage: 'FILE',
  summary: 'fill an empty repository from a stream bundle',
  help: 'Such a bundle holds the files of a store as they are.',
  changes: true,
  argumentCount: [1, 1],
  options: {},
  async run({ ui, repo, args: [name] }) {
    const { parts } = await openBundle(ui, name!);
    await receive(repo, { source: 'clone', url: `bundle:${hidePassword(name!)}` }, (receiver) => receiver.apply(parts));
  },
});
