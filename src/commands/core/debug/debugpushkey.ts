import { byKey } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { escapeBytes } from '../../../foundation/base/strings';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { defineCommand } from '../../framework/command';

export default defineCommand({
  usage: 'REPO NAMESPACE [KEY OLD NEW]',
  summary: "list or change another repository's bookmarks and phases",
  help: `Lists the keys of a namespace: bookmarks, phases or namespaces. With a key, changes it if it still has the old
    value, and exits with 1 if it does not.`,
  repository: 'none',
  argumentCount: [2, 5],
  options: {},
  async run({ ui, args: [location, namespace, ...change] }) {
    const peer = await openPeer(ui, location!);
    const [key, old, wanted] = change;
    if (change.length && wanted === undefined) throw new HgError('INPUT', 'a key needs its old and its new value');
    if (wanted === undefined) {
      for (const pair of [...(await peer.keys(namespace!))].sort(byKey))
        ui.write(`${pair.map(escapeBytes).join('\t')}\n`);
      return 0;
    }
    const isSet = await peer.setKey({ namespace: namespace!, key: key!, old: old!, new: wanted });
    ui.status(isSet ? 'True\n' : 'False\n');
    return isSet ? 0 : 1;
  },
});
