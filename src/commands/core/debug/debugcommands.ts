import { attempt } from '../../../foundation/base/errors';
import { defineCommand, optionName } from '../../framework/command';
import { commandsFor } from '../../framework/command-table';
import { aliasesIn, findCommand, loadWithAddedOptions } from '../../framework/dispatch/find-command';

export default defineCommand({
  usage: '',
  summary: 'list every command and alias with its long options',
  help: 'Shells complete with this.',
  repository: 'none',
  options: {},
  async run({ ui }) {
    const { host, config } = ui;
    const ownNames = commandsFor(host, config).map(({ names }) => names[0]!);
    for (const name of new Set([...ownNames, ...aliasesIn(config).map(([alias]) => alias)].sort())) {
      // An alias that is wrongly defined is listed without options.
      const entry = attempt(() => findCommand(host, config, name).entry, 'CONFIG');
      const options = entry ? (await loadWithAddedOptions(ui, entry)).options : {};
      ui.write(`${name}: ${Object.keys(options).map(optionName).join(', ')}\n`);
    }
  },
});
