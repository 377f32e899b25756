/** The one place where the core's commands and the extensions meet, and are plugged into the layers below them. */
import { CORE_COMMANDS } from '../commands/core/table';
import { BUILT_IN, UNAVAILABLE } from '../commands/extensions/built-in';
import { ADDED_SETTINGS } from '../commands/framework/all-settings';
import { type CommandEntry, COMMANDS } from '../commands/framework/command-table';
import { EXTENSIONS, ExtensionSet } from '../commands/framework/extension-set';
import { ADDED_STYLES } from '../foundation/ui/color';
import type { Wiring } from '../foundation/ui/wiring';
import type { Config } from '../foundation/config/config';
import { ADDED_PREDICATES } from '../languages/revset/predicates/index';
import { ADDED_KEYWORDS } from '../languages/template/scope';
import { LOCATION_REWRITER } from '../operations/exchange/peers/location-rewriter';
import { PEER_PREDICATES } from '../operations/exchange/predicates';
import { ADDED_OPERATIONS, type Operation } from '../operations/unfinished';
import { ADD_ON_SOURCE } from '../repository/add-ons';

function operationsOf(extensions: ExtensionSet, config: Config): Operation[] {
  const enabled = new Set(extensions.enabled(config).map(([name]) => name));
  return Object.entries(BUILT_IN).flatMap(([name, { operation }]) =>
    operation ? [{ ...operation, isOff: !enabled.has(name) }] : [],
  );
}

/** `hostCommands` are those that only one host has, such as `publish`. */
export function assemble(hostCommands: CommandEntry[] = []): Wiring {
  const extensions = new ExtensionSet(BUILT_IN, UNAVAILABLE);
  const builtIn = Object.values(BUILT_IN);
  return new Map([
    COMMANDS.filledWith([...CORE_COMMANDS, ...hostCommands]),
    EXTENSIONS.filledWith(extensions),
    ADDED_SETTINGS.filledWith(async () => (await import('../commands/extensions/settings')).EXTENSION_SETTINGS),
    ADD_ON_SOURCE.filledWith((repo) => extensions.loadAndAttach(repo)),
    ADDED_PREDICATES.filledWith((config) => ({ ...PEER_PREDICATES, ...extensions.added(config, 'revsetPredicates') })),
    ADDED_KEYWORDS.filledWith((config) => extensions.added(config, 'templateKeywords')),
    LOCATION_REWRITER.filledWith((ui, location) => extensions.rewriteLocation(ui, location)),
    ADDED_OPERATIONS.filledWith((config) => operationsOf(extensions, config)),
    ADDED_STYLES.filledWith(builtIn.flatMap(({ styles = {} }) => Object.entries(styles))),
  ]);
}
