import { HgError } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import { hidePassword } from '../../../foundation/config/paths';
import { openBundle } from '../../../operations/exchange/open-bundle';
import { receive, type Receiver } from '../../../operations/exchange/receiver';
import type { Repository } from '../../../repository/repository';
import { changing } from '../../../repository/transactions/locks';
import { defineCommand, flag } from '../../framework/command';
import { afterArrival } from '../../framework/shared/after-arrival';

/** Resolves to the number of heads gained. */
async function addBundle(repo: Repository, name: ByteString): Promise<number> {
  const { format, parts } = await openBundle(repo.ui, name);
  if (format === 'HGS1')
    throw new HgError(
      'INPUT',
      'packed bundles cannot be applied with "hg unbundle"',
      'use "hg debugapplystreamclonebundle"',
    );
  const origin = { source: 'unbundle', url: `bundle:${hidePassword(name)}` };
  const apply = (receiver: Receiver) => {
    if (format === 'HG20') receiver.transaction.hookArguments.bundle2 = 1;
    return receiver.apply(parts, hidePassword(name));
  };
  const { addedHeads } = await receive(repo, origin, apply, format === 'HG20' ? 'unbundle' : undefined);
  // A bundle without a changegroup, such as a stream, counts as an arrival too.
  return addedHeads ?? 0;
}

export default defineCommand({
  usage: '[-u] FILE...',
  summary: 'add the changesets of bundle files',
  help: 'The repository must have the changesets that a bundle builds on. Exits with 1 if an update has conflicts.',
  argumentCount: [1, Infinity],
  options: { update: flag('u', 'update to the newest head afterwards') },
  async run({ repo, args, options }) {
    const addedHeads = await changing(repo, async () => {
      let last: number | undefined;
      for (const name of args) last = await addBundle(repo, name);
      return last;
    });
    return afterArrival(repo, addedHeads, options.update);
  },
});
