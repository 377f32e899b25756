// Importing patches: those that hg wrote, those of other programs, and either in mails.
import { runDrawnCommand } from '../command-line.mjs';
import { commitSomething, tidyUp } from '../history.mjs';
import { described, packaged } from '../patch-mails.mjs';
import { mangled, writtenPatch } from '../patch-texts.mjs';
import { outsideFile, revisionNumber, VALUES } from '../values.mjs';

async function exported(world, rev) {
  const options = world.pick([[], ['--git'], ['--git'], ['--nodates'], ['--config', 'diff.unified=1']]);
  return (await world.hg(['export', ...options, rev])).stdout;
}

/** Makes changesets and goes back to before them, so that their patches fit. */
async function fittingPatches(world) {
  await tidyUp(world);
  const [start] = world.repository.parents;
  const patches = [];
  for (let count = 1 + world.below(2); count > 0; count--) {
    await commitSomething(world);
    patches.push(await exported(world, '.'));
  }
  await world.hg(['update', '-C', start]);
  return patches;
}

async function oldPatch(world) {
  const rev = revisionNumber(world);
  const patch = await exported(world, rev);
  await world.hg(['update', '-C', world.chance(0.7) ? `${rev}^` : revisionNumber(world)]);
  return [patch];
}

async function writtenPatches(world) {
  if (world.chance(0.8)) await world.hg(['update', '-C', '.']);
  return world.several(1, world.pick([1, 1, 2]), () => described(world, writtenPatch(world)));
}

async function drawInput(world, source) {
  const settings = world.pendingSettings.splice(0);
  const text = packaged(world, await source(world));
  world.pendingSettings.push(...settings);
  return world.chance(0.15) ? mangled(world, text) : text;
}

async function writeInput(world, source) {
  await world.take({ kind: 'write', path: 'in.patch', data: await drawInput(world, source), cwd: '' });
}

const importing = (source, likely) => (world) =>
  runDrawnCommand(world, 'import', { before: () => writeInput(world, source), likely });

async function importFromInput(world) {
  const stdin = await drawInput(world, world.pick([writtenPatches, oldPatch]));
  await runDrawnCommand(world, 'import', { before: undefined, args: () => ['-'], surroundings: () => ({ stdin }) });
}

export default {
  commands: {
    import: {
      before: (world) => writeInput(world, writtenPatches),
      args: (world) =>
        world.several(1, world.chance(0.05) ? 2 : 1, () =>
          outsideFile(world, world.chance(0.98) ? 'in.patch' : 'missing'),
        ),
      options: {
        strip: (world) => world.pick(['1', '1', '1', '0', '2', '5', '-1', 'x']),
        base: (world) => world.pick(['.', '.', '', 'missing']),
        similarity: VALUES.PERCENT,
      },
      likely: { partial: 0.15, 'no-commit': 0.1, bypass: 0.1 },
    },
  },
  settings: {
    'patch.eol': ['strict', 'lf', 'crlf', 'auto', 'AUTO', 'wrong'],
    'patch.fuzz': true,
    'ui.patch': (world) => (world.hasShell ? world.pick(['false', 'true', 'echo']) : undefined),
  },
  activities: [
    [3, importing(fittingPatches, { exact: 0.3, bypass: 0.2 })],
    [3, importing(oldPatch, { exact: 0.3, bypass: 0.2, partial: 0.1 })],
    [2, importFromInput],
  ],
};
