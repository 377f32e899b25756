import { version } from '../../../../package.json';
import { MERCURIAL_VERSION } from '../../../foundation/base/versions';
import { openFormatter } from '../../../languages/template/formatter';
import { listOf } from '../../../languages/template/values';
import { defineCommand } from '../../framework/command';
import { templateOption } from '../../framework/common-options';
import { EXTENSIONS } from '../../framework/extension-set';

export default defineCommand({
  usage: '',
  summary: 'show the version',
  help: "The first line names the version of Mercurial whose behaviour hgwasm follows. The second is hgwasm's own.",
  repository: 'none',
  argumentCount: [0, 0],
  options: templateOption,
  async run({ ui, options }) {
    const formatter = await openFormatter(ui, undefined, 'version', options.template);
    const about = ui.isQuiet ? '' : `(hgwasm ${version}, an independent implementation under the MIT license)\n`;
    const extensionSet = EXTENSIONS.of(ui.host);
    const names = extensionSet
      .enabled(ui.config)
      .map(([name]) => name)
      .sort();
    const width = Math.max(...names.map((name) => name.length));
    const lines = names.map(
      (name) => `  ${name.padEnd(width)}  ${extensionSet.builtIn.has(name) ? 'internal' : 'external'}  \n`,
    );
    const extensions = ui.isVerbose ? `\nEnabled extensions:\n${lines.length ? '\n' : ''}${lines.join('')}` : '';
    formatter.item(
      { fields: { ver: MERCURIAL_VERSION, extensions: listOf(names, 'name') } },
      () => `Mercurial Distributed SCM (version ${MERCURIAL_VERSION})\n${about}${extensions}`,
    );
    formatter.end();
  },
});
