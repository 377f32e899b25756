import { dirname } from '../../../foundation/base/paths';
import { nativePath } from '../../../foundation/vfs/disk';
import { openFormatter } from '../../../languages/template/formatter';
import { defineCommand, flag, newer } from '../../framework/command';
import { templateOption } from '../../framework/common-options';

export default defineCommand({
  usage: '',
  summary: 'print the top folder of the working directory',
  help: 'A template can also use {hgpath} and {storepath}.',
  argumentCount: [0, 0],
  options: { shareSource: newer(flag('', 'in a share, that of its source')), ...templateOption },
  async run({ ui, repo, options }) {
    const { root, hg, source, store } = repo.layout;
    const places = options.shareSource ? [dirname(source.path), source.path] : [root.path, hg.path];
    const [reporoot, hgpath, storepath] = [...places, store.path].map((path) => nativePath(root.vfs, path));
    const formatter = await openFormatter(ui, repo, 'root', options.template);
    formatter.item({ fields: { reporoot, hgpath, storepath } }, () => `${reporoot}\n`);
    formatter.end();
  },
});
