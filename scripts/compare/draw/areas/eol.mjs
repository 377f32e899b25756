// Line ends that `.hgeol` converts, while its rules change between revisions.
import { commitAll } from '../history.mjs';
import { exchangeWithClone, ordinaryWork, visitClone } from '../ordinary-work.mjs';

const FILES = ['a', 'c.txt', 'd/f.txt', 'lib/i.c'];
const PATTERNS = ['**', '**', '**.txt', '*.txt', 'a', 'd/**', '**.c', 're:.*\\.txt'];
const STYLES = ['native', 'native', 'LF', 'CRLF', 'CRLF', 'BIN', 'crlf'];

function writeRules(world) {
  const style = () => (world.chance(0.96) ? world.pick(STYLES) : 'odd');
  const patterns = world.several(1, 3, () => `${world.pick(PATTERNS)} = ${style()}\n`).join('');
  const repository = world.chance(0.3) ? `[repository]\nnative = ${world.pick(['LF', 'CRLF', 'crlf'])}\n` : '';
  const rest = world.chance(0.1) ? world.pick(['broken\n', '[eol]\nonly-consistent = no\n', '%include a\n']) : '';
  return world.write('.hgeol', `[patterns]\n${patterns}${repository}${rest}`);
}

function writeText(world) {
  const path = world.pick(FILES);
  const ends = world.pick([['\n'], ['\n'], ['\r\n'], ['\r\n'], ['\r\n'], ['\n', '\r\n'], ['\r\n', '\r\r\n', '\r']]);
  const lines = [...(world.read(path).match(/[^\r\n]+/g) ?? ['first']), `edit ${world.below(100)}`];
  return world.write(path, lines.map((line) => line + world.pick(ends)).join('') + (world.chance(0.1) ? 'no end' : ''));
}

const changeSomething = (world) =>
  world.weighted([
    [12, writeText],
    [4, writeRules],
    [1, () => world.edit('remove', '.hgeol')],
  ])(world);

/** Commits without the extension, so that the history has line ends against its own rules. */
async function commitUnconverted(world) {
  await writeText(world);
  world.pendingSettings.push('extensions.eol=!');
  await commitAll(world);
}

async function pullThroughHook(world) {
  const hook = `hooks.pretxnchangegroup=python:hgext.eol.${world.pick(['hook', 'checkheadshook', 'checkallhook'])}`;
  if (!world.entry('../guarded')) await world.hg(['init', '../guarded']);
  await world.hg(['-R', '../guarded', 'pull', '-f', '.', '--config', hook]);
}

export default {
  extensions: ['eol'],
  weight: 3,
  async setUp(world) {
    if (world.chance(0.4)) await world.configure('eol.native=CRLF');
    await writeRules(world);
    await writeText(world);
    await commitAll(world);
  },
  settings: { 'eol.native': ['LF', 'CRLF', 'crlf'], 'eol.only-consistent': true, 'eol.fix-trailing-newline': true },
  activities: [
    ...ordinaryWork(changeSomething),
    [3, commitUnconverted],
    [2, pullThroughHook],
    [1, visitClone],
    [1, exchangeWithClone],
  ],
};
