// The operations whose geometric mean is the project's measure of speed.
import { unbundling } from './exchange.mjs';
import { mostEditedFiles } from './history.mjs';

export async function speed({ browser, scratch, open, race }) {
  const sides = await open('repo');
  const rows = await race(sides, {
    'unbundle (zstd)': await unbundling(browser, scratch, 'zstd-v2'),
    log: { args: ['log'] },
    'log -G': { args: ['log', '-G'] },
    'log -k': { args: ['log', '-k', 'fix'] },
    'log -p -l 300': { args: ['log', '-p', '-l', '300'] },
    annotate: { args: ['annotate', '-r', 'tip', ...mostEditedFiles(sides, 1)] },
    'diff (1,000 changesets)': { args: ['diff', '--from', 'min(last(all(), 1000))', '--to', 'tip'] },
    'grep --diff (400)': { args: ['grep', '--diff', '-r', 'last(all(), 400)', 'return'] },
    verify: { args: ['verify'] },
    'update from null': {
      prepare: () => sides.run('update', '-C', 'null'),
      args: ['update', 'tip'],
      check: ['status', '-A'],
    },
    'bundle -a (zstd)': {
      args: ['bundle', '-a', '-t', 'zstd-v2', '.hg/all.hg'],
      check: ['debugbundle', '--part-type', 'changegroup', '.hg/all.hg'],
    },
  });
  const ratios = Object.values(rows).map(({ ratio }) => ratio);
  console.log(
    `Geometric mean: ${Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length).toFixed(2)}`,
  );
}
