// What a person does to working files between commands.
import { newName, someFile } from './values.mjs';
import { utf8 } from './world.mjs';

const ODD_LINES = [
  '\n',
  '  spaced  \n',
  '\ttabbed\n',
  'ends in CRLF\r\n',
  utf8('grün\n'),
  'caf\xe9\n',
  'int main() {\n',
  '<<<<<<< mine\n',
  '-- \n',
  '$Id$\n',
];

export function newContent(world) {
  const lines = (end) => world.several(1, 12, (index) => `line ${index}${end}`).join('');
  return world.weighted([
    [14, () => lines('\n')],
    [1, () => lines('\r\n')],
    [1, () => `${lines('\n')}no end`],
    [1, () => ''],
    [1, () => `\0binary ${world.below(100)}\xff\n`],
    [1, () => `\x01\nlike metadata\n${lines('\n')}`],
  ])();
}

function changed(world, text) {
  const lines = text.split(/(?<=\n)/);
  const added = world.several(0, 2, () => (world.chance(0.85) ? `edit ${world.below(100)}\n` : world.pick(ODD_LINES)));
  lines.splice(world.below(lines.length + 1), added.length ? world.below(2) : 1, ...added);
  return lines.join('');
}

/** Files such as .hgtags and .hgsub have areas that know their syntax. */
function ordinaryFile(world) {
  const path = someFile(world);
  return path.startsWith('.hg') ? newName(world) : path;
}

export function changeFile(world, path = ordinaryFile(world)) {
  const isFile = ['file', 'executable'].includes(world.entry(path)?.kind);
  return world.write(path, isFile ? changed(world, world.read(path)) : newContent(world));
}

export const createFile = (world) => world.write(newName(world), newContent(world));

async function makeLink(world) {
  const path = world.pick([ordinaryFile(world), newName(world)]);
  await world.clear(path);
  if (world.entry(path)) await world.edit('remove', path);
  await world.edit('link', path, { source: world.pick(['a', 'd', 'nowhere']) });
}

async function changeMode(world) {
  const path = ordinaryFile(world);
  const next = { file: 'executable', executable: 'plain' }[world.entry(path)?.kind];
  if (next) await world.edit(next, path);
}

async function moveFile(world) {
  const source = ordinaryFile(world);
  const path = newName(world);
  if (source === path || !world.entry(source)) return;
  await world.clear(path);
  if (world.entry(source)) await world.edit('move', path, { source });
}

export function editSomething(world) {
  return world.weighted([
    [12, changeFile],
    [5, createFile],
    [2, () => world.edit('remove', ordinaryFile(world))],
    [1, makeLink],
    [1, changeMode],
    [1, moveFile],
  ])(world);
}
