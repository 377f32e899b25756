// Keywords that expand in working files.
import { commitAll } from '../history.mjs';
import { exchangeWithClone, ordinaryWork, visitClone } from '../ordinary-work.mjs';
import { fileOrPattern } from '../values.mjs';

const FILES = ['a', 'b', 'c.txt', 'd/f.txt'];
const KEYWORDS = ['$Id$', '$Id$', '$Revision$ $Author$', '$Date$', '$Header$', '$Id: stale $', '$Own$', '$Id:$'];
const MAPS = [
  ['Own', '{desc}'],
  ['Own', '{rev} {tags} {branch}'],
  ['Id', '{file} {node|short} {date|svnisodate}'],
];

function addKeyword(world) {
  const path = world.pick(FILES);
  const line = `${world.chance(0.6) ? world.pick(KEYWORDS) : 'edit'} ${world.below(100)}\n`;
  return world.write(path, world.chance(0.5) ? line + world.read(path) : world.read(path) + line);
}

const someFiles = { args: (world) => (world.chance(0.3) ? [fileOrPattern(world)] : []), weight: 1 };

export default {
  extensions: ['keyword'],
  async setUp(world) {
    await world.configure(`keyword.${world.pick(['**', '**', '**', '*', '**.txt'])}=`);
    if (world.chance(0.4)) await world.configure('keyword.b=ignore');
    for (let count = 0; count < 3; count++) await addKeyword(world);
    await commitAll(world);
  },
  settings: {
    'keyword.*': [
      ['d/**', ''],
      ['a', 'ignore'],
    ],
    'keywordmaps.*': MAPS,
    'keywordset.svn': true,
  },
  activities: [...ordinaryWork(addKeyword), [1, visitClone], [1, exchangeWithClone]],
  commands: {
    kwexpand: someFiles,
    kwshrink: someFiles,
    kwfiles: someFiles,
    kwdemo: { weight: 1, args: (world) => world.several(0, 1, () => world.pick(MAPS).join('=')) },
  },
};
