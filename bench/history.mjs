// Loading a repository, and reading its history.
export function mostEditedFiles(sides, count) {
  const lines = (args) => sides.theirs(args).stdout.toString().split('\n').filter(Boolean);
  const edits = new Map(lines(['manifest', '-r', 'tip']).map((name) => [name, 0]));
  for (const name of lines(['log', '-T', '{files % "{file}\\n"}']))
    if (edits.has(name)) edits.set(name, edits.get(name) + 1);
  return [...edits]
    .sort((left, right) => right[1] - left[1])
    .slice(0, count)
    .map(([name]) => `path:${name}`);
}

export async function history({ open, race }) {
  const sides = await open('repo');
  await race(sides, {
    'log -l 1': { args: ['log', '-l', '1'] },
    log: { args: ['log'] },
    'log -G': { args: ['log', '-G'] },
    'log -p --git -l 500': { args: ['log', '-p', '--git', '-l', '500'] },
    'annotate (10 files)': { args: ['annotate', '-r', 'tip', ...mostEditedFiles(sides, 10)] },
    verify: { args: ['verify'] },
  });
}

export async function loading({ browser, scratch, archiveOf }) {
  for (const [label, file] of [
    ['Choose an archive', archiveOf('repo')],
    ['Choose a folder', `${scratch}/repo`],
  ]) {
    const { milliseconds, longTasks } = await browser.timeAppLoad(label, file);
    console.log(
      `${label}: history shows after ${Math.round(milliseconds)} ms; page tasks over 50 ms: ${longTasks.join(', ') || 'none'}`,
    );
  }
}
