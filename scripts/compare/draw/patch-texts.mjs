// Patches as people and other programs write them, for the files that the working folder has.
import { deflateSync } from 'node:zlib';
import { structuredPatch } from 'diff';
import { newContent } from './edits.mjs';
import { newName, someFile } from './values.mjs';

const linesOf = (text) => text.split(/(?<=\n)/).filter(Boolean);
const ADDED_LINES = ['new\n', 'line 1\n', '\n', ' \n', 'dos\r\n', '-- x\n', '++ y\n', 'From here\n', 'caf\xe9\n'];

function edited(world, text, most = 3) {
  const lines = linesOf(text);
  for (let count = 1 + world.below(most); count > 0; count--)
    lines.splice(
      world.below(lines.length + 1),
      world.below(2),
      ...world.several(0, 2, () => (world.chance(0.7) ? `patched ${world.below(100)}\n` : world.pick(ADDED_LINES))),
    );
  const joined = lines.join('');
  // No program writes a patch for a file that is unchanged.
  if (joined === text) return `first\n${text}`;
  return world.chance(0.07) ? joined.replace(/\n$/, '') : joined;
}

/** The first line of an empty side is the one before it. */
const hunksOf = (world, before, after) =>
  structuredPatch('', '', before, after, '', '', { context: world.pick([3, 3, 3, 2, 1, 0]) }).hunks.map((hunk) => ({
    ...hunk,
    oldStart: hunk.oldStart - Number(!hunk.oldLines),
    newStart: hunk.newStart - Number(!hunk.newLines),
  }));

function unifiedHunks(world, before, after) {
  const isTerse = world.chance(0.5);
  const range = (start, count) => (isTerse && count === 1 ? start : `${start},${count}`);
  const heading = world.chance(0.1) ? ' int main()' : '';
  const format = ({ oldStart, oldLines, newStart, newLines, lines }) =>
    `@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@${heading}\n${lines.join('\n')}\n`;
  return hunksOf(world, before, after).map(format).join('');
}

function contextSide(lines, sign, otherSign) {
  if (!lines.some((line) => line[0] === sign)) return '';
  const runs = `${lines.join('\n')}\n`.match(/(?:[-+][^\n]*\n(?:\\[^\n]*\n)?)+|[^\n]*\n/g);
  const format = (run) => {
    const parts = run.match(/[^\n]*\n(?:\\[^\n]*\n)?/g);
    const isMixed = [sign, otherSign].every((one) => parts.some((part) => part[0] === one));
    const own = parts.filter((part) => part[0] !== otherSign);
    return own.map((part) => (part[0] === '\\' ? part : `${isMixed ? '!' : part[0]} ${part.slice(1)}`)).join('');
  };
  return runs.map(format).join('');
}

function contextHunks(world, before, after) {
  const range = (start, count) => (count > 1 ? `${start},${start + count - 1}` : start);
  const format = ({ oldStart, oldLines, newStart, newLines, lines }) =>
    `***************\n*** ${range(oldStart, oldLines)} ****\n${contextSide(lines, '-', '+')}` +
    `--- ${range(newStart, newLines)} ----\n${contextSide(lines, '+', '-')}`;
  return hunksOf(world, before, after).map(format).join('');
}

/** What the patch's author had: mostly the file as it is, and else a little different, for offsets and fuzz. */
function authorsText(world, path) {
  const text = world.read(path);
  return world.weighted([
    [6, () => text],
    [4, () => edited(world, text, 2)],
    [1, () => text.replace(/\r?\n/g, (end) => (end === '\n' ? '\r\n' : '\n'))],
  ])();
}

function drawChange(world) {
  const kind = world.weighted([
    [10, 'modify'],
    [3, 'add'],
    [2, 'delete'],
  ]);
  const path = kind === 'add' ? newName(world) : someFile(world);
  const before = kind === 'add' ? '' : authorsText(world, path);
  const after = { add: () => newContent(world), delete: () => '', modify: () => edited(world, before) }[kind]();
  return { kind, path, before, after };
}

function plainNames(world, { kind, path }) {
  const [oldName, newName_] = world.weighted([
    [12, [`a/${path}`, `b/${path}`]],
    [1, [`a/${path}.orig`, `b/${path}`]],
    [1, [`a/${path}`, `b/${path}.new`]],
    [1, [`a/${someFile(world)}`, `b/${path}`]],
    [1, [`old//${path}`, `./${path}`]],
    [1, [path, path]],
    [1, [`x/a/${path}`, `x/b/${path}`]],
  ]);
  const usesNull = world.chance(0.8);
  const stamp = world.pick(['', '\t', '\t2020-01-01 00:00:00.000000000 +0000', ' 2020-01-01', '\t(revision 1)']);
  const name = (given, missingIn) => (kind === missingIn && usesNull ? '/dev/null' : given) + stamp;
  return [name(oldName, 'add'), name(newName_, 'delete')];
}

function plainPatch(world) {
  const change = drawChange(world);
  const { path, before, after } = change;
  const [oldName, newName_] = plainNames(world, change);
  const opening = world.pick(['', '', `diff -ru a/${path} b/${path}\n`, `Index: ${path}\n${'='.repeat(67)}\n`]);
  if (world.chance(0.25)) return `${opening}*** ${oldName}\n--- ${newName_}\n${contextHunks(world, before, after)}`;
  return `${opening}--- ${oldName}\n+++ ${newName_}\n${unifiedHunks(world, before, after)}`;
}

const BASE_85 = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~';
const BYTES_PER_LINE = 52;

function base85Line(bytes) {
  const padded = Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);
  let line = BASE_85[9 + bytes.length];
  for (let at = 0; at < padded.length; at += 4)
    for (let place = 4; place >= 0; place--) line += BASE_85[Math.floor(padded.readUInt32BE(at) / 85 ** place) % 85];
  return `${line}\n`;
}

function binaryBlock(kind, data) {
  const packed = deflateSync(Buffer.from(data, 'latin1'));
  let block = `${kind} ${data.length}\n`;
  for (let at = 0; at < packed.length; at += BYTES_PER_LINE)
    block += base85Line(packed.subarray(at, at + BYTES_PER_LINE));
  return `${block}\n`;
}

/** Keeps the start of a short file, and adds a NUL. */
function gitDelta(before) {
  const size = Math.min(before.length, 100);
  return String.fromCharCode(size, size + 1, ...(size ? [0x90, size] : []), 1, 0);
}

function gitContent(world, { kind, path, before, after }, source) {
  const index = world.chance(0.5) ? `index 1234567..89abcde${world.pick(['', ' 100644'])}\n` : '';
  const side = (name, missingIn) => (kind === missingIn ? '/dev/null' : name + (name.includes(' ') ? '\t' : ''));
  const names = `--- ${side(`a/${source}`, 'add')}\n+++ ${side(`b/${path}`, 'delete')}\n`;
  const undoing = world.chance(0.5) ? binaryBlock('literal', before) : '';
  return world.weighted([
    [16, () => index + names + unifiedHunks(world, before, after)],
    [4, () => ''],
    [2, () => `${index}GIT binary patch\n${binaryBlock('literal', after)}${undoing}`],
    [1, () => `${index}GIT binary patch\n${binaryBlock('delta', gitDelta(before))}${undoing}`],
    [1, () => `${index}Binary files a/${source} and b/${path} differ\n`],
  ])();
}

function gitPatch(world) {
  const change = drawChange(world);
  const mode = world.pick(['100644', '100644', '100644', '100755', '120000', '100775']);
  const { kind, path: source } = change;
  const copying = kind === 'modify' && world.chance(0.4) && world.pick(['copy', 'rename', 'rename']);
  const path = copying ? newName(world) : source;
  const header = [
    `diff --git a/${source} b/${path}\n`,
    { add: `new file mode ${mode}\n`, delete: `deleted file mode ${mode}\n` }[kind],
    kind === 'modify' && world.chance(0.2) && `old mode 100644\nnew mode ${mode}\n`,
    copying && world.chance(0.5) && 'similarity index 90%\n',
    copying && `${copying} from ${source}\n${copying} to ${path}\n`,
  ];
  return header.filter(Boolean).join('') + gitContent(world, { ...change, path }, source);
}

export function writtenPatch(world) {
  const formats = world.weighted([
    [5, [plainPatch]],
    [5, [gitPatch]],
    [1, [plainPatch, gitPatch]],
  ]);
  return world.several(1, world.pick([1, 2, 3]), () => world.pick(formats)(world)).join('');
}

function withoutOneLine(world, text) {
  const lines = linesOf(text);
  return lines.toSpliced(world.below(lines.length + 1), 1).join('');
}

/** What editors, mail programs and careless hands do to a patch. */
export function mangled(world, text) {
  return world.pick([
    () => text.replaceAll('\n', '\r\n'),
    () => text.replace(/ +$/gm, ''),
    () => text.replace(/\n$/, ''),
    () => text.slice(0, world.below(text.length + 1)),
    () => withoutOneLine(world, text),
    () => text.replace(/^ /m, ''),
    () => text.replace(/^@@ -\d+/gm, `@@ -${world.below(20)}`),
    () => text.replace(/^(@@ -\d+),\d+/m, `$1,${world.below(6)}`),
    () => text.replace(/^(\+\+\+ b\/|rename to |copy to )/m, `$1${world.pick(['../', '.hg/', 'a/', '/'])}`),
    () => `${text}-- \n2.39.0\n\n`,
    () => `${text}\nThanks,\n- Ann\n`,
    () => text + text,
  ])();
}
