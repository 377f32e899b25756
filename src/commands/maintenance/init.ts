import { HgError } from '../../base/errors';
import { expandPath } from '../../base/paths';
import { localPathOf } from '../../config/paths';
import { createRepositoryFiles, requirementsFor } from '../../store/format';
import { Folder } from '../../vfs/folder';
import { defineCommand } from '../command';

export default defineCommand({
  usage: '[DEST]',
  summary: 'create a repository',
  help: 'Creates it in the current folder, unless one is named. The [format] section chooses how it is stored.',
  repository: 'none',
  argumentCount: [0, 1],
  options: {},
  run({ ui, args: [destination = '.'] }) {
    const { host } = ui;
    const hg = new Folder(host.vfs, localPathOf(expandPath(destination, host.env), host)).folder('.hg');
    if (hg.has('')) throw new HgError('ABORT', `repository ${destination} already exists`);
    createRepositoryFiles(hg, requirementsFor(ui.config));
  },
});
