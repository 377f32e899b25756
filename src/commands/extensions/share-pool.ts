/** With `share.pool`, a clone is a share of a store that related clones have in common. */
import { HgError, hasCode } from '../../foundation/base/errors';
import { expandPath } from '../../foundation/base/paths';
import { type ByteString, NULL_NODE } from '../../foundation/base/types';
import { localPathOf } from '../../foundation/config/paths';
import { sha1 } from '../../foundation/kernel/hashes';
import type { Ui } from '../../foundation/ui/ui';
import { Folder } from '../../foundation/vfs/folder';
import { clone } from '../../operations/exchange/clone';
import { pull } from '../../operations/exchange/pull';
import { openOtherRepository } from '../framework/dispatch/environment';
import type { Behaviour } from '../framework/extension';
import { type ClonePlan, type CloneValues, planClone, wantsStream } from '../framework/shared/clone-plan';
import { checkOutShare } from './share';
import { createShare } from './share-files';

/** Undefined if the source has no changeset to go by. */
async function nameInPool(ui: Ui, { peer, location }: ClonePlan): Promise<ByteString | undefined> {
  const naming = ui.config.value('share.poolnaming');
  if (naming === 'remote') return sha1(location);
  if (naming !== 'identity') throw new HgError('ABORT', `unknown share naming mode: ${naming}`);
  const first = await peer.lookup('0').catch((error: unknown) => {
    if (!hasCode(error, 'UNKNOWN_REVISION', 'ABORT')) throw error;
    return undefined;
  });
  if (first && first !== NULL_NODE) return first;
  const reason = first ? 'remote appears to be empty' : 'unable to resolve identity of remote';
  ui.status(`(not using pooled storage: ${reason})\n`);
  return undefined;
}

async function cloneThrough(ui: Ui, store: Folder, name: ByteString, plan: ClonePlan, options: CloneValues) {
  const { peer, origin, root, heads } = plan;
  const isThere = store.has('');
  ui.status(`(sharing from ${isThere ? 'existing' : 'new'} pooled repository ${name})\n`);
  if (!isThere) await clone(ui, peer, store, { origin, heads, mayCopy: false, wantsStream: wantsStream(options) });
  createShare(await openOtherRepository(ui, store.path), root, { defaultPath: origin });
  const repo = await openOtherRepository(ui, root.path);
  await pull(repo, peer, { heads });
  if (!options.noupdate) await checkOutShare(repo, options.updaterev);
}

export default {
  wrappers: {
    async clone({ ui, args, options: given }, proceed) {
      const pool = ui.config.value('share.pool');
      if (!pool) return proceed();
      const options = given as CloneValues;
      const plan = await planClone(ui, args, options);
      const name = await nameInPool(ui, plan);
      if (name === undefined) return proceed({ args: [args[0]!, plan.root.path] });
      const folder = new Folder(ui.host.vfs, localPathOf(expandPath(pool, ui.host.env), ui.host));
      await cloneThrough(ui, folder.folder(name), name, plan, options);
      return 0;
    },
  },
} satisfies Behaviour;
