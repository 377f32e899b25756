import { nativePath } from '../../../foundation/vfs/disk';
import { openFormatter } from '../../../languages/template/formatter';
import { defineCommand } from '../../framework/command';
import { templateOption } from '../../framework/common-options';

export default defineCommand({
  usage: '',
  summary: 'print the top folder of the working directory',
  help: 'A template can also use {hgpath} and {storepath}.',
  argumentCount: [0, 0],
  options: templateOption,
  async run({ ui, repo, options }) {
    const { root, hg, store } = repo.layout;
    const [reporoot, hgpath, storepath] = [root, hg, store].map(({ vfs, path }) => nativePath(vfs, path));
    const formatter = await openFormatter(ui, repo, 'root', options.template);
    formatter.item({ fields: { reporoot, hgpath, storepath } }, () => `${reporoot}\n`);
    formatter.end();
  },
});
