// Seeded repositories for benchmarks, made by real hg from a series of patches.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { seededRandom } from '../scripts/seeded-random.mjs';

const WORDS = 'request buffer index parse length return static value count next error state table write offset'.split(
  ' ',
);

function writeFiles(folder, count, lineCount, random) {
  const line = () =>
    `${Array.from({ length: 2 + random(6) }, () => WORDS[random(WORDS.length)]).join(' ')} ${random(1000)};`;
  const files = Array.from({ length: count }, (_, index) => ({
    name: `src/part${index % Math.ceil(Math.sqrt(count))}/file${index}.c`,
    lines: Array.from({ length: lineCount + random(lineCount) }, line),
  }));
  for (const { name, lines } of files) {
    fs.mkdirSync(path.dirname(`${folder}/${name}`), { recursive: true });
    fs.writeFileSync(`${folder}/${name}`, `${lines.join('\n')}\n`);
  }
  return { files, line };
}

export function generateRepository(folder, { changesets, fileCount, lineCount, seed = 1 }, env) {
  const hg = (args, input) => execFileSync('hg', ['--cwd', folder, '-q', ...args], { env, input });
  const random = seededRandom(seed);
  const { files, line } = writeFiles(folder, fileCount, lineCount, random);
  hg(['init']);
  hg(['commit', '-A', '-m', 'Start', '-d', '1000000000 0']);
  const edit = ({ name, lines }) => {
    const at = 1 + random(lines.length - 3);
    const added = Array.from({ length: 1 + random(4) }, line);
    const [removed] = lines.splice(at, 1, ...added);
    const body = [
      ` ${lines[at - 1]}`,
      `-${removed}`,
      ...added.map((text) => `+${text}`),
      ` ${lines[at + added.length]}`,
    ];
    return `diff --git a/${name} b/${name}\n--- a/${name}\n+++ b/${name}\n@@ -${at},3 +${at},${added.length + 2} @@\n${body.join('\n')}\n`;
  };
  const patches = Array.from({ length: changesets - 1 }, (_, index) => {
    // A few files get most of the edits, as in real projects.
    const chosen = new Set(Array.from({ length: 1 + random(3) }, () => files[random(1 + random(files.length))]));
    return `# HG changeset patch\n# User bench${random(9)}\n# Date ${1000000000 + index * 9000} 0\nChange ${line()}\n\n${[...chosen].map(edit).join('')}`;
  });
  if (patches.length) hg(['import', '-'], patches.join('\n'));
}
