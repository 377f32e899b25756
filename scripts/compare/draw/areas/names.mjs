// Bookmarks, branches, tags and phases, and the commands that sum them up.
import { runDrawnCommand } from '../command-line.mjs';
import { commitAll, commitSomething, diverge } from '../history.mjs';
import { BOOKMARKS, BRANCHES, label, otherRepository, revision, revisionNumber, TAGS, VALUES } from '../values.mjs';

const bookmark = (world) => (world.chance(0.05) ? '.' : VALUES.BOOKMARK(world));
const nodeOf = (world) => world.pick(world.repository.changesets)?.node ?? '0'.repeat(40);

/** Lines as people leave them who edit or merge the file by hand. */
function tagLine(world, isLocal) {
  // With a local tag on the working directory's node, hg takes every name for the working directory.
  const absent = world.pick(['e', 'e', 'e', isLocal ? 'e' : 'f']).repeat(40);
  const name = world.pick(TAGS);
  return world.weighted([
    [6, `${nodeOf(world)} ${name}\n`],
    [2, `${'0'.repeat(40)} ${name}\n`],
    [1, `${absent} ${name}\n`],
    [1, `${nodeOf(world)}  ${name} \r\n`],
    [1, `${nodeOf(world)} ${name}`],
    [1, world.pick(['\n', 'wrong\n', 'xyz name\n', `${nodeOf(world)} tip\n`, `${nodeOf(world).slice(0, 12)} short\n`])],
  ]);
}

async function editTagFile(world) {
  const path = world.pick(['.hgtags', '.hgtags', '.hg/localtags']);
  await world.write(path, world.read(path) + world.several(1, 3, () => tagLine(world, path !== '.hgtags')).join(''));
  if (world.chance(0.7)) await commitAll(world);
  await runDrawnCommand(world, 'tags');
}

async function tagOnAnotherHead(world) {
  await diverge(world);
  await world.hg(['tag', '-f', '-r', revisionNumber(world), world.pick(TAGS)]);
}

async function startBranch(world) {
  await world.hg(['branch', '-f', world.pick(BRANCHES)]);
  await commitSomething(world);
}

async function workOnBookmark(world) {
  await world.hg(['bookmark', '-f', world.pick(BOOKMARKS)]);
  await commitSomething(world);
}

/** What a pull leaves where a bookmark has moved both ways. */
const divergentBookmark = (world) =>
  world.hg([
    'bookmark',
    '-f',
    '-r',
    revisionNumber(world),
    `${world.pick(world.bookmarks) ?? 'mark'}@${world.pick(['1', 'default'])}`,
  ]);

const optional = (world, share, draw) => (world.chance(share) ? [draw(world)] : []);

export default {
  weight: 4,
  commands: {
    bookmarks: {
      weight: 5,
      args: (world) => world.several(0, world.pick([1, 1, 2]), () => bookmark(world)),
      options: { rename: bookmark },
    },
    branch: {
      weight: 3,
      args: (world) => optional(world, 0.8, VALUES.BRANCH),
      options: { rev: (world) => world.pick([() => '.', () => '.^::', revision])(world) },
    },
    branches: {},
    tag: { weight: 5, args: (world) => world.several(1, world.pick([1, 1, 2]), () => label(world, TAGS)) },
    tags: {},
    debugnamecomplete: { weight: 1, args: (world) => world.several(0, 2, () => world.pick(['', 'm', 'v', 'st', 'x'])) },
    phase: { weight: 4, args: (world) => world.several(0, 2, () => revision(world)), likely: { force: 0.3 } },
    summary: { weight: 3 },
    identify: { weight: 3, args: (world) => optional(world, 0.15, otherRepository) },
  },
  settings: {
    'phases.new-commit': ['draft', 'secret', 'secret', 'public', '1', 'wrong'],
    'format.bookmarks-in-store': true,
  },
  activities: [
    [2, editTagFile],
    [2, tagOnAnotherHead],
    [3, startBranch],
    [2, workOnBookmark],
    [1, divergentBookmark],
    [2, (world) => world.hg(['commit', '--close-branch', '-m', 'close'])],
    [2, (world) => world.hg(['update', world.pick([...world.bookmarks, ...BRANCHES.slice(0, 3), 'v1'])])],
  ],
};
