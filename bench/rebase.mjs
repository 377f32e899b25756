// Moving the last 50 changesets onto a new sibling of the first of them.
export async function rebase({ open, race }) {
  const sides = await open('repo');
  await race(sides, {
    'rebase (50 changesets)': {
      async prepare(round) {
        await sides.run('phase', '--force', '--draft', 'tip~49');
        await sides.run('update', '--clean', 'tip~50');
        await sides.write(`base${round}.txt`, 'A new base\n');
        await sides.run('commit', '-A', '-m', 'Base', '-d', '0 0');
      },
      args: ['rebase', '-s', '(-2)~49', '-d', 'tip', '--config', 'extensions.rebase='],
      check: ['log', '-l', '60', '-T', '{node}'],
    },
  });
}
