// Draws one workflow: two areas with their extensions, a few settings, a history, and then commands.
//
// An area (see areas/) may have `extensions` to turn on, `commands` with how to fill in each (see command-line.mjs),
// `settings` with their values (see settings.mjs), `activities` as `[weight, function]`, a `weight` among the areas,
// `beforeInit(world)`, `afterInit(world)`, and `setUp(world)`, which runs once there is a history.
import fs from 'node:fs';
import { runDrawnCommand } from './command-line.mjs';
import { EVERYDAY, startHistory } from './history.mjs';
import { canDrawSetting, drawSetting } from './settings.mjs';
import { runUse, turnOf } from './turns.mjs';
import { World } from './world.mjs';

export async function loadAreas() {
  const names = fs
    .readdirSync(`${import.meta.dirname}/areas`)
    .sort()
    .map((file) => file.replace('.mjs', ''));
  const load = async (name) => ({ name, weight: 2, ...(await import(`./areas/${name}.mjs`)).default });
  return Promise.all(names.map(load));
}

/** Mostly a setting of one of the workflow's areas. */
function someSetting(world, { areas, settings }) {
  const ofAreas = settings.filter(({ name }) => world.areas.some((area) => name in (area.settings ?? {})));
  const choices = ofAreas.length && world.chance(0.7) ? ofAreas : settings.filter((one) => canDrawSetting(areas, one));
  return drawSetting(world, [...world.areas, ...areas], world.pick(choices));
}

async function runCommandOf(world, surface, names) {
  const setting = world.chance(0.15) && someSetting(world, surface);
  if (setting) world.pendingSettings.push(setting);
  await runDrawnCommand(world, world.pick(names));
}

async function workIn(world, surface, { commands = {}, activities = [] }) {
  const names = Object.entries(commands).flatMap(([name, { weight = 2 }]) => Array(weight).fill(name));
  if (activities.length && (!names.length || world.chance(0.4))) await world.weighted(activities)(world);
  else await runCommandOf(world, surface, names);
}

async function chooseAreas(world, surface, focus) {
  const { areas } = surface;
  const draw = (among) => world.weighted(among.map((area) => [area.weight, area]));
  const first = draw(focus ? areas.filter(({ name }) => focus.includes(name)) : areas);
  const needed = world.turn.uses.at(-1).extensions;
  const second = draw(areas.filter(({ extensions = [] }) => needed.every((name) => extensions.includes(name))));
  world.areas = [...new Set([first, second])];
  world.extensions = [...new Set([...world.areas, ...world.turn.uses].flatMap(({ extensions = [] }) => extensions))];
  world.commands = await surface.commandsWith(world.extensions);
  world.fillings = new Map(
    [...areas, ...world.areas.toReversed()].flatMap(({ commands = {} }) => Object.entries(commands)),
  );
  world.surface = surface;
}

/** Without these, an hg that has no Rust parts refuses the newer formats. */
const ALLOW_NEWER_FORMATS = '[storage]\ndirstate-v2.slow-path = allow\nrevlog.persistent-nodemap.slow-path = allow\n';

async function setUp(world, surface) {
  await world.take({ kind: 'append', path: 'rc', data: ALLOW_NEWER_FORMATS, cwd: '' });
  // A page has no terminal to show the answers, so there hgwasm does.
  if (!world.hasShell) await world.configure('ui.promptecho=true');
  for (const name of world.extensions) await world.configure(`extensions.${name}=`);
  if (world.chance(0.5)) await world.configure('ui.detailed-exit-code=true');
  const inTurn = drawSetting(world, [...world.areas, ...surface.areas], world.turn.setting);
  for (const setting of [inTurn, ...world.several(0, 2, () => someSetting(world, surface))]) {
    // A wrong value here would stop every command.
    if (setting && !/=(perhaps|many|soon|big|wrong)$/.test(setting)) await world.configure(setting);
  }
  for (const area of world.areas) await area.beforeInit?.(world);
  await world.hg(['init', 'main'], { cwd: '' });
  for (const area of world.areas) await area.afterInit?.(world);
  await startHistory(world);
  for (const area of world.areas) await area.setUp?.(world);
}

/** Resolves to the world, with its steps and hg's results. `focus` names the areas of which one must be drawn. */
export async function drawWorkflow(side, surface, seed, { length, focus, hasShell }) {
  const world = new World(side, seed, { hasShell });
  world.turn = turnOf(surface, seed);
  side.reset();
  await chooseAreas(world, surface, focus);
  await setUp(world, surface);
  const end = world.commandCount + length;
  const waiting = [...world.turn.uses];
  // Where hg refuses everything, an activity may find nothing to do.
  for (let tries = 0; world.commandCount < end && tries < 4 * length; tries++) {
    if (waiting.length && world.chance(0.3)) await runUse(world, waiting.pop());
    await world.weighted([
      [10, () => workIn(world, surface, world.areas[0])],
      [3, () => workIn(world, surface, world.areas.at(-1))],
      [6, () => world.weighted(EVERYDAY)(world)],
      [1, () => runCommandOf(world, surface, [...world.commands.keys()])],
    ])();
  }
  for (const use of waiting) await runUse(world, use);
  for (const root of world.roots) await world.judge(['verify', '-q'], root);
  return world;
}
