import { HgError } from '../../../foundation/base/errors';
import { quote } from '../../../foundation/base/strings';
import { asNode } from '../../../foundation/base/types';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { defineCommand } from '../../framework/command';

export default defineCommand({
  usage: 'REPO ID...',
  summary: 'ask whether another repository has some changesets',
  help: 'Takes whole hashes, and prints a 1 or a 0 for each.',
  repository: 'none',
  argumentCount: [1, Infinity],
  options: {},
  async run({ ui, args: [location, ...hashes] }) {
    const peer = await openPeer(ui, location!);
    const wrong = hashes.find((hash) => !/^[\da-f]{40}$/i.test(hash));
    if (wrong !== undefined) throw new HgError('INPUT', `${quote(wrong)} is not a whole hash`);
    const [, known] = await peer.survey(hashes.map((hash) => asNode(hash.toLowerCase())));
    ui.write(`${known.map(Number).join('')}\n`);
  },
});
