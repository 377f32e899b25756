import { resolveGiven } from '../../../foundation/vfs/disk';
import { hasSecrets, makePackedBundle, planStream } from '../../../operations/exchange/make-stream';
import { defineCommand } from '../../framework/command';

export default defineCommand({
  usage: 'FILE',
  summary: 'write the files of the store to a stream bundle',
  help: 'Such a bundle is quick to apply, with debugapplystreamclonebundle. It has every changeset, and no phases.',
  changes: true,
  argumentCount: [1, 1],
  options: {},
  run({ ui, repo, args: [name] }) {
    const { vfs, cwd } = ui.host;
    if (hasSecrets(repo)) ui.warn('(warning: stream clone bundle will contain secret revisions)\n');
    const plan = planStream(repo);
    ui.status(`writing ${plan.byteCount} bytes for ${plan.files.length} files\n`);
    vfs.write(resolveGiven(vfs, cwd, name!), makePackedBundle(repo, plan));
    ui.write(`bundle requirements: ${plan.requirements.join(', ')}\n`);
  },
});
