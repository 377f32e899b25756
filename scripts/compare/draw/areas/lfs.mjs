// Content that lies outside the revlogs, behind Git LFS pointers.
import { changeFile } from '../edits.mjs';
import { exchangeWithClone, ordinaryWork, visitClone } from '../ordinary-work.mjs';
import { revisionNumber, someFile } from '../values.mjs';

const FILESETS = ['all()', 'none()', 'size(">30B")', '**.txt', 'path:d'];
const TEMPLATES = ['{lfs_files}\n', '{lfs_files % "{file} {lfsoid}\n"}', '{lfs_files % "{lfspointer}\n"}'];

function writeRules(world) {
  const rule = () => `${world.pick(['**', '**.txt', 'path:d', 'a'])} = ${world.pick(FILESETS)}\n`;
  return world.write('.hglfs', `[track]\n${world.several(0, 2, rule).join('')}`);
}

const changeSomething = (world) => (world.chance(0.9) ? changeFile(world) : writeRules(world));

export default {
  extensions: ['lfs'],
  weight: 1,
  async beforeInit(world) {
    await world.configure(world.chance(0.3) ? 'lfs.threshold=20' : 'lfs.track=size(">20B")');
    if (world.chance(0.9)) await world.configure('lfs.url=null://');
  },
  settings: { 'lfs.track': FILESETS, 'lfs.threshold': true },
  activities: [
    ...ordinaryWork(changeSomething),
    [2, visitClone],
    [1, (world) => world.hg(['debuglfsupload', '-r', revisionNumber(world)])],
    [1, (world) => world.hg(['verify', ...world.pick([[], ['--no-lfs']])])],
    [3, exchangeWithClone],
    [2, (world) => world.hg(['log', '-T', world.pick(TEMPLATES)])],
    [1, (world) => world.hg(['files', '-r', revisionNumber(world), 'set:lfs()'])],
    [1, (world) => world.hg(['debugdata', '--', someFile(world), '0'])],
  ],
};
