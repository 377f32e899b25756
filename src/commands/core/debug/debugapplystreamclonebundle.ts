import { hidePassword } from '../../../foundation/config/paths';
import { openBundle } from '../../../operations/exchange/open-bundle';
import { receive } from '../../../operations/exchange/receiver';
import { applyStream } from '../../../operations/exchange/stream';
import { defineCommand } from '../../framework/command';

export default defineCommand({
  usage: 'FILE',
  summary: 'fill an empty repository from a stream bundle',
  help: 'Such a bundle holds the files of a store as they are.',
  changes: true,
  argumentCount: [1, 1],
  options: {},
  async run({ ui, repo, args: [name] }) {
    const { format, parts } = await openBundle(ui, name!);
    if (format === 'HGS1') return applyStream(repo, [...parts][0]!);
    await receive(repo, { source: 'clone', url: `bundle:${hidePassword(name!)}` }, (receiver) => receiver.apply(parts));
  },
});
