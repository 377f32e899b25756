import { HgError } from '../../../foundation/base/errors';
import { hidePassword } from '../../../foundation/config/paths';
import { openBundle } from '../../../operations/exchange/open-bundle';
import { receive } from '../../../operations/exchange/receiver';
import { defineCommand, flag } from '../../framework/command';
import { afterArrival } from '../../framework/shared/after-arrival';

export default defineCommand({
  usage: '[-u] FILE...',
  summary: 'add the changesets of bundle files',
  help: 'The repository must have the changesets that a bundle builds on. Exits with 1 if an update has conflicts.',
  changes: true,
  argumentCount: [1, Infinity],
  options: { update: flag('u', 'update to the newest head afterwards') },
  async run({ ui, repo, args, options }) {
    let addedHeads: number | undefined;
    for (const name of args) {
      const { format, parts } = await openBundle(ui, name);
      if (format === 'HGS1')
        throw new HgError(
          'INPUT',
          'packed bundles cannot be applied with "hg unbundle"',
          'use "hg debugapplystreamclonebundle"',
        );
      const origin = { source: 'unbundle', url: `bundle:${hidePassword(name)}` };
      ({ addedHeads } = await receive(repo, origin, (receiver) => receiver.apply(parts, hidePassword(name))));
    }
    return afterArrival(repo, addedHeads, options.update);
  },
});
