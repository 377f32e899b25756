/** The commands that can be run: those that the host was given, and those of the enabled extensions. */
import { HgError } from '../../foundation/base/errors';
import { Config } from '../../foundation/config/config';
import type { Host } from '../../foundation/ui/host';
import { Slot } from '../../foundation/ui/wiring';
import type { Command, CommandLoaders, DerivedCommand } from './command';
import { EXTENSIONS } from './extension-set';

export interface CommandEntry {
  /** The name, then its aliases. */
  names: string[];
  /** The heading that help lists it under. */
  group: string;
  /** The default export is a `Command` or a `DerivedCommand`. */
  load: () => Promise<{ default: unknown }>;
}

export const COMMANDS = new Slot<readonly CommandEntry[]>([]);

export function entriesOf(group: string, loaders: CommandLoaders): CommandEntry[] {
  return Object.entries(loaders).map(([names, load]) => ({ names: names.split(' '), group, load }));
}

/** An extension's command takes the place of the core's of the same name, keeps its heading, and adds to its aliases. */
export function commandsFor(host: Host, config: Config): CommandEntry[] {
  const table = new Map(COMMANDS.of(host).map((entry) => [entry.names[0]!, entry]));
  for (const [, { commands = {}, aliases = {} }] of EXTENSIONS.of(host).enabled(config)) {
    for (const [name, more] of Object.entries(aliases)) {
      const entry = table.get(name);
      if (entry) table.set(name, { ...entry, names: [...new Set([...entry.names, ...more])] });
    }
    for (const entry of entriesOf('Extensions', commands)) {
      const name = entry.names[0]!;
      const replaced = table.get(name);
      const names = [...new Set([...(replaced?.names ?? []), ...entry.names])];
      table.set(name, { ...entry, ...replaced, names, load: entry.load });
    }
  }
  return [...table.values()];
}

export async function loadCommand(host: Host, entry: CommandEntry): Promise<Command> {
  const definition = (await entry.load()).default as Command | DerivedCommand;
  return 'base' in definition ? definition.derive(await loadCoreCommand(host, definition.base)) : definition;
}

export function loadCoreCommand(host: Host, name: string): Promise<Command> {
  const entry = COMMANDS.of(host).find(({ names }) => names[0] === name);
  if (!entry) throw new HgError('INTERNAL', `the core has no command ${name}`);
  return loadCommand(host, entry);
}
