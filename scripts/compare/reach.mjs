// How much of the surface and of the engine a campaign reached.
import fs from 'node:fs';
import { optionKey } from './draw/turns.mjs';

const MISSED_STATEMENTS = 'build/missed-statements.txt';

function report(what, all, isReached) {
  const missed = all.filter((one) => !isReached(one));
  const reachedCount = all.length - missed.length;
  console.log(`# ${what}: ${reachedCount} of ${all.length}${missed.length ? `; not ${missed.join(', ')}` : ''}`);
}

/** The commands that ran as `name`, and their options as `name --option`. */
function usesIn(steps, commands) {
  const byName = new Map([...commands.values()].flatMap((command) => command.names.map((name) => [name, command])));
  return new Set(
    steps.flatMap(({ args: [word, ...rest] }) => {
      const { names, options } = commands.get(word) ?? byName.get(word) ?? { names: [word], options: [] };
      const isGiven = ({ name, short }) =>
        rest.some((one) => one.split('=')[0] === `--${name}` || (short && one === `-${short}`));
      return [names[0], ...options.filter(isGiven).map(({ name }) => optionKey(names[0], name))];
    }),
  );
}

function settingsIn({ compared, settingTexts }) {
  const given = compared.flatMap(({ args }) => args.filter((_, index) => args[index - 1] === '--config'));
  const written = [...settingTexts].flatMap((text) =>
    text.split(/^\[/m).flatMap((section) => {
      const keys = section.match(/^\S[^=\n]*?(?= *=)/gm) ?? [];
      return keys.map((key) => `${section.split(']')[0]}.${key}`);
    }),
  );
  return [...new Set([...given.map((setting) => setting.split('=')[0]), ...written])];
}

async function reportStatements(counter, engineFolder) {
  const modules = await counter.count(engineFolder);
  const total = modules.reduce((sum, module) => sum + module.total, 0);
  const reached = modules.reduce((sum, module) => sum + module.total - module.missed.length, 0);
  const worst = modules
    .filter(({ missed }) => missed.length)
    .toSorted((one, other) => other.missed.length - one.missed.length);
  const describe = (module) =>
    `${module.name}: ${module.missed.length} of ${module.total}\n${module.missed.map((line) => `  ${line}\n`).join('')}`;
  fs.writeFileSync(MISSED_STATEMENTS, worst.map(describe).join(''));
  console.log(
    `# statements: ${reached} of ${total}, ${((100 * reached) / total).toFixed(1)}%; the rest is in ${MISSED_STATEMENTS}`,
  );
}

export async function reportReach(campaign, statementCounter) {
  const { surface, compared, comparison } = campaign;
  const commands = await surface.commandsWith(surface.engine.extensionNames());
  const used = usesIn(compared, commands);
  const options = [...commands].flatMap(([name, command]) =>
    command.options.map((option) => optionKey(name, option.name)),
  );
  report('commands', [...commands.keys()], (name) => used.has(name));
  report('options', [...new Set(options)], (key) => used.has(key));
  const set = settingsIn(campaign);
  const matcherOf = (name) => new RegExp(`^${name.replaceAll('.', '\\.').replace('*', '.+')}$`);
  report(
    'settings',
    surface.settings.map(({ name }) => name),
    (name) => set.some((one) => matcherOf(name).test(one)),
  );
  const lacking = [...commands].flatMap(([name, command]) =>
    surface.realOptions
      .get(name)
      .filter((option) => !command.options.some((own) => own.name === option))
      .map((option) => optionKey(name, option)),
  );
  console.log(`# options that only hg has: ${lacking.join(', ') || 'none'}`);
  if (statementCounter) await reportStatements(statementCounter, comparison.engineFolder);
}
