// Chance alone leaves rare options and settings out, so each seed also has its turn in the tables.
import { canDrawOption, runDrawnCommand } from './command-line.mjs';

/** With these, a run of 400 workflows goes through every option. */
const USES_IN_A_TURN = 3;

/** mq gives most commands the same option, which counts once. */
export const optionKey = (command, option) => (option === 'mq' ? '--mq' : `${command} --${option}`);

/** Each command alone and with each of its options, as `{ name, option, extensions }`. */
export async function listUses(commandsWith, extensionsByArea) {
  const uses = new Map();
  for (const extensions of [[], ...extensionsByArea])
    for (const [name, { options }] of await commandsWith(extensions))
      for (const option of [undefined, ...options.map((one) => one.name).filter(canDrawOption)]) {
        const key = optionKey(name, option);
        if (!uses.has(key)) uses.set(key, { name, option, extensions });
      }
  return [...uses.values()];
}

/** Returns `{ uses, setting }`. */
export function turnOf({ uses, settings }, seed) {
  return {
    uses: Array.from({ length: USES_IN_A_TURN }, (_, index) => uses[(seed * USES_IN_A_TURN + index) % uses.length]),
    setting: settings[seed % settings.length],
  };
}

export function runUse(world, { name, option }) {
  const { likely, options } = world.fillings.get(name) ?? {};
  // An area leaves out an option that it draws by itself.
  if (!option || options?.[option] === false) return runDrawnCommand(world, name);
  return runDrawnCommand(world, name, { likely: { ...likely, [option]: 1 } });
}
