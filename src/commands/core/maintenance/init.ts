import { HgError } from '../../../foundation/base/errors';
import { expandPath } from '../../../foundation/base/paths';
import { localPathOf } from '../../../foundation/config/paths';
import { Folder } from '../../../foundation/vfs/folder';
import { createRepositoryFiles, formatsOfNew } from '../../../repository/store/format';
import { defineCommand } from '../../framework/command';
import { refuseRemoteOptions, remoteOptions } from '../../framework/remote-options';

export default defineCommand({
  usage: '[DEST]',
  summary: 'create a repository',
  help: 'Creates it in the current folder, unless one is named. The [format] section chooses how it is stored.',
  repository: 'none',
  argumentCount: [0, 1],
  options: remoteOptions,
  run({ ui, args: [destination = '.'], options }) {
    refuseRemoteOptions(options);
    const { host } = ui;
    const hg = new Folder(host.vfs, localPathOf(expandPath(destination, host.env), host)).folder('.hg');
    if (hg.has('')) throw new HgError('ABORT', `repository ${destination} already exists`);
    createRepositoryFiles(hg, formatsOfNew(ui));
  },
});
