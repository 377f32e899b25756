// Draws a command line from the command table. An area may say how to fill in a command; else its usage line does.
import { answers, editor, hookSettings } from './callbacks.mjs';
import { outsideFile, VALUES } from './values.mjs';

/** They need another machine. `config --global` edits this machine's own settings. */
const NOT_AT_RANDOM = new Set(['ssh', 'remotecmd', 'insecure', 'global']);

export const canDrawOption = (name) => !NOT_AT_RANDOM.has(name);

const GLOBAL_WORDS = [
  [12, () => ['-v']],
  [8, () => ['-q']],
  [2, () => ['--hidden']],
  [2, () => ['-y']],
  [3, (world) => ['--color', world.pick(['always', 'always', 'debug', 'never', 'auto'])]],
  [1, (world) => ['-R', world.relative('.')]],
  [1, (world) => ['--cwd', world.pick(['.', '.', 'missing'])]],
  [1, (world) => ['--encoding', world.pick(['ascii', 'latin-1', 'utf-8', 'unknown'])]],
  [
    1,
    (world) =>
      world.pick([
        ['--encodingmode', 'replace'],
        ['--pager', 'never'],
        ['--time'],
        ['--debug'],
        ['--traceback'],
        ['--help'],
        ['--version'],
      ]),
  ],
  [1, (world) => world.pick([['--unknown'], ['-Z'], ['--config', 'wrong'], ['--re'], ['--verbose=1']])],
];

const VALUES_BY_OPTION = { logfile: (world) => world.pick([outsideFile(world, 'rc'), '-', 'missing']) };

const valueDrawer = (name = '') => VALUES[name.replace(/^START|\d$/g, '')];

/** The arguments of a usage line, such as `[-r REV] FILE... [DEST]`. */
function argumentsByUsage(world, usage) {
  const rest = usage.replace(/\[-[^[\]]*\](\.\.\.)?|\[OPTION\](\.\.\.)?/g, '');
  return [...rest.matchAll(/(\[?)([A-Z]+\d?)(\]?\.\.\.)?/g)].flatMap(([, isOptional, name, repeats]) => {
    if (isOptional && world.chance(0.55)) return [];
    return world.several(1, repeats ? 2 : 1, () => (valueDrawer(name) ?? VALUES.NAME)(world));
  });
}

function spell(world, { name, short, kind }, value) {
  if (kind === 'flag' && world.chance(0.02)) return [name.startsWith('no-') ? `--${name.slice(3)}` : `--no-${name}`];
  const long = world.chance(0.03) ? name.slice(0, Math.max(name.length - 2, 2)) : name;
  const word = short && world.chance(0.5) ? `-${short}` : `--${long}`;
  if (kind === 'flag') return [word];
  return word.startsWith('--') && world.chance(0.15) ? [`${word}=${value}`] : [word, value];
}

function drawOption(world, filling, option) {
  if (option.kind === 'flag') return spell(world, option);
  const drawer =
    filling.options?.[option.name] ?? VALUES_BY_OPTION[option.name] ?? valueDrawer(option.valueName) ?? VALUES.NAME;
  return world
    .several(1, option.kind === 'list' && world.chance(0.25) ? 2 : 1, () => spell(world, option, drawer(world)))
    .flat();
}

function drawOptions(world, filling, { options }) {
  const allowed = options.filter(({ name }) => canDrawOption(name) && filling.options?.[name] !== false);
  // Every command has --mq where mq is on, and most of them would do nothing but refuse it.
  const usual = allowed.filter(({ name }) => name !== 'mq' || world.chance(0.1));
  const likely = allowed.filter(({ name }) => world.chance(filling.likely?.[name] ?? 0));
  const count = usual.length
    ? world.weighted([
        [3, 0],
        [5, 1],
        [4, 2],
        [2, 3],
        [1, 4],
      ])
    : 0;
  const chosen = new Set([...likely, ...world.several(count, count, () => world.pick(usual))]);
  return [...chosen].flatMap((option) => drawOption(world, filling, option));
}

/** The environment and input of a command, and the settings that make it ask and call hooks. */
function drawSurroundings(world, name, args) {
  const surroundings = { env: {} };
  if (world.chance(0.5)) surroundings.env.HGEDITOR = editor(world);
  if (world.chance(0.03)) surroundings.env.HGPLAIN = '1';
  if (world.chance(0.1)) world.pendingSettings.push(...hookSettings(world, name));
  if (args.includes('-')) surroundings.stdin = 'from the input\n';
  else if (
    world.chance(/record/.test(name) || args.some((word) => /^(-i|--interactive|--confirm)$/.test(word)) ? 0.9 : 0.08)
  ) {
    world.pendingSettings.push('ui.interactive=true');
    surroundings.stdin = answers(world);
  }
  return surroundings;
}

/**
 * Runs the command `name` with drawn options and arguments. Its area's entry for it, or else `given`, may have:
 * - `args(world)`, the arguments;
 * - `options`, a function of the world for the value of an option, or `false` to leave it out;
 * - `likely`, the chance of an option beyond the usual;
 * - `before(world)`, which prepares, and `after(world, args)`, which looks at the outcome;
 * - `surroundings(world, args)`, for `{ env, stdin }`.
 */
export async function runDrawnCommand(world, name, given) {
  const command = world.commands.get(name);
  if (!command) return undefined;
  const filling = { ...world.fillings.get(name), ...given };
  await filling.before?.(world);
  world.folder = world.chance(0.1) ? (world.pick(world.folders) ?? '') : '';
  const options = drawOptions(world, filling, command);
  const rest = filling.args?.(world) ?? argumentsByUsage(world, command.usage);
  const global = world.chance(0.25) ? world.weighted(GLOBAL_WORDS)(world) : [];
  const surplus = world.chance(0.01) ? ['surplus'] : [];
  const args = [world.chance(0.1) ? world.pick(command.names) : name, ...options, ...global, ...rest, ...surplus];
  const surroundings = { ...drawSurroundings(world, name, args), ...filling.surroundings?.(world, args) };
  const result = await world.hg(args, surroundings);
  world.folder = '';
  await filling.after?.(world, args);
  return result;
}
