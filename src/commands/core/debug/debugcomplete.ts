import { defineCommand, flag, optionName } from '../../framework/command';
import { commandsFor } from '../../framework/command-table';
import { aliasesIn, findCommand, isForDebugging, loadWithAddedOptions } from '../../framework/dispatch/find-command';
import { GLOBAL_OPTIONS } from '../../framework/dispatch/parse-options';

export default defineCommand({
  usage: '[-o] [COMMAND]',
  summary: 'list the commands that start with a word',
  help: 'Shells complete with this.',
  repository: 'none',
  argumentCount: [0, 1],
  options: { options: flag('o', "list the command's options instead") },
  async run({ ui, args: [word = ''], options }) {
    const { host, config } = ui;
    if (options.options) {
      const entry = word ? findCommand(host, config, word).entry : undefined;
      const command = entry && (await loadWithAddedOptions(ui, entry));
      for (const [key, { short }] of Object.entries({ ...GLOBAL_OPTIONS, ...command?.options }))
        ui.write(`${short ? `-${short}\n` : ''}--${optionName(key)}\n`);
      return;
    }
    const aliases = aliasesIn(config).map(([name]) => [name]);
    const matching = [...commandsFor(host, config).map(({ names }) => names), ...aliases].flatMap((names) => {
      const name = names.includes(word) ? word : names.find((one) => one.startsWith(word));
      return name === undefined ? [] : [{ name, names, line: ui.isVerbose ? names.join(' ') : name }];
    });
    const ordinary = matching.filter(({ name, names }) => !isForDebugging(name, names));
    for (const line of new Set((ordinary.length ? ordinary : matching).map(({ line }) => line).sort()))
      ui.write(`${line}\n`);
  },
});
