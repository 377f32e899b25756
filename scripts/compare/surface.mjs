// All that a workflow can draw from: the engine's tables of commands and settings, and the areas.
import { listUses } from './draw/turns.mjs';
import { loadAreas } from './draw/workflow.mjs';
import { replay } from './sides/disk-side.mjs';

async function askRealHg(side, extensions, words) {
  const args = [...words, ...extensions.flatMap((name) => ['--config', `extensions.${name}=`])];
  const [{ stdout }] = await replay(side, [{ kind: 'hg', args, cwd: '' }]);
  return stdout;
}

/** The options of each command that real hg has with these extensions. */
async function optionsOfRealHg(side, extensions) {
  const stdout = await askRealHg(side, extensions, ['debugcommands']);
  return new Map(
    Array.from(stdout.matchAll(/^(\S+): (.*)$/gm), ([, name, options]) => [name, options.split(', ').filter(Boolean)]),
  );
}

async function settingsOfRealHg(side, extensions) {
  const names = await askRealHg(side, extensions, ['config', '--exp-all-known', '-T', '{name}\n']);
  return new Set(names.split('\n'));
}

export async function loadSurface({ engine, theirs }) {
  const areas = await loadAreas();
  const realOptions = await optionsOfRealHg(theirs, engine.extensionNames());
  /** What hgwasm has from a later Mercurial cannot be compared with this one. */
  async function commandsWith(extensions) {
    const known = (await engine.commandTable(extensions)).filter(({ names }) => realOptions.has(names[0]));
    const comparable = ({ names, options }) => options.filter(({ name }) => realOptions.get(names[0]).includes(name));
    return new Map(known.map((command) => [command.names[0], { ...command, options: comparable(command) }]));
  }
  const realSettings = await settingsOfRealHg(theirs, engine.extensionNames());
  const settings = (await engine.settingTable()).filter(({ name }) => name.includes('*') || realSettings.has(name));
  const extensionsByArea = areas.map(({ extensions = [] }) => extensions).filter(({ length }) => length);
  const uses = await listUses(
    commandsWith,
    extensionsByArea.toSorted((one, other) => one.length - other.length),
  );
  return { areas, realOptions, commandsWith, settings, uses, engine };
}
