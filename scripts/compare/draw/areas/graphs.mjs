// Histories from debugbuilddag, which are larger and more tangled than drawn commits make them.
import { runDrawnCommand } from '../command-line.mjs';

function graphText(world) {
  let count = 1;
  const back = () => 1 + world.below(count);
  const element = (index) => {
    const text = world.weighted([
      [4, '+1'],
      [3, `*${back()}`],
      [3, `*${back()}/${back()}`],
      [1, `:tag${index}`],
      [1, `@branch${index % 2}`],
      [1, '$.'],
    ]);
    if (!/^[:@]/.test(text)) count++;
    return text;
  };
  return `. ${world.several(3, 25, element).join(' ')}`;
}

const READERS = ['log', 'log', 'heads', 'branches', 'merge', 'update', 'bisect', 'phase', 'summary'];

async function exploreGraph(world) {
  const { root } = world;
  const name = `graph${world.steps.length}`;
  await world.hg(['init', name], { cwd: '' });
  world.root = name;
  await runDrawnCommand(world, 'debugbuilddag');
  for (const command of world.several(3, 8, () => world.pick(READERS))) await runDrawnCommand(world, command);
  world.root = root;
  await world.take({ kind: 'remove', path: name, cwd: '' });
}

export default {
  weight: 1,
  commands: { debugbuilddag: { weight: 1, args: (world) => [graphText(world)] } },
  activities: [[1, exploreGraph]],
};
