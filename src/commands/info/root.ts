import { openFormatter } from '../../template/formatter';
import { defineCommand } from '../command';
import { templateOption } from '../common-options';

export default defineCommand({
  usage: '',
  summary: 'print the top folder of the working directory',
  help: 'A template can also use {hgpath} and {storepath}.',
  argumentCount: [0, 0],
  options: templateOption,
  async run({ ui, repo, options }) {
    const { root, hg, store } = repo.layout;
    const formatter = await openFormatter(ui, repo, 'root', options.template);
    formatter.item({ fields: { reporoot: root.path, hgpath: hg.path, storepath: store.path } }, () => `${root.path}\n`);
    formatter.end();
  },
});
