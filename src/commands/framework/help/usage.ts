import type { ByteString } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import { loadCommand } from '../command-table';
import { findCommand } from '../dispatch/find-command';
import { GLOBAL_OPTIONS } from '../dispatch/parse-options';
import { optionTable, paragraphs } from './layout';

/** With `isFull` the explanation comes too. */
export async function commandHelp(ui: Ui, word: ByteString, isFull: boolean): Promise<ByteString> {
  const { name, entry, definition } = findCommand(ui.host, ui.config, word);
  const described = ui.config.value('alias.*:doc', name);
  if (!entry) return `hg ${name}\n\nshell alias for: ${definition!.slice(1)}\n${described ? `\n${described}\n` : ''}`;
  const { usage, summary, help, options } = await loadCommand(ui.host, entry);
  const hasOptions = Object.values(options).some((option) => option.help);
  const sections = [
    `hg ${name} ${usage}`.trimEnd().concat('\n'),
    definition
      ? `alias for: hg ${definition}\n`
      : isFull && entry.names.length > 1 && `aliases: ${entry.names.slice(1).join(', ')}\n`,
    paragraphs(ui, described ?? summary, ''),
    isFull && !ui.isQuiet && paragraphs(ui, help),
    hasOptions && !ui.isQuiet && `options ([+] can be repeated):\n\n${optionTable(ui, options)}`,
    isFull && ui.isVerbose && `global options:\n\n${optionTable(ui, GLOBAL_OPTIONS)}`,
    !isFull && `(use 'hg ${name} -h' to show more help)\n`,
  ];
  return sections.filter(Boolean).join('\n');
}

/** Follows a complaint about the command line. */
export async function showUsage(ui: Ui, command: ByteString | undefined): Promise<void> {
  if (command) ui.write(await commandHelp(ui, command, false));
  else ui.warn("(use 'hg help -v' for a list of global options)\n");
}
