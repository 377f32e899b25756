// All that a workflow can draw from: the engine's tables of commands and settings, and the areas.
import { loadAreas } from './draw/workflow.mjs';
import { replay } from './sides/disk-side.mjs';

/** The options of each command that real hg has with these extensions. */
async function optionsOfRealHg(side, extensions) {
  const args = ['debugcommands', ...extensions.flatMap((name) => ['--config', `extensions.${name}=`])];
  const [{ stdout }] = await replay(side, [{ kind: 'hg', args, cwd: '' }]);
  return new Map(
    Array.from(stdout.matchAll(/^(\S+): (.*)$/gm), ([, name, options]) => [name, options.split(', ').filter(Boolean)]),
  );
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
  return { areas, realOptions, commandsWith, settings: await engine.settingTable(), engine };
}
