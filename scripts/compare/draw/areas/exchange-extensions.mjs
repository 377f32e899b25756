// The extensions around exchange: fetch, acl and schemes.
import { userInfo } from 'node:os';
import { runDrawnCommand } from '../command-line.mjs';
import { commitSomething } from '../history.mjs';
import { inAnother, location, makeNews, moveOn, optional, REMOTE_OPTIONS, startPartners } from '../repositories.mjs';
import { outsideFile } from '../values.mjs';

const ACCOUNT = userInfo().username;
const people = (world) => world.pick([ACCOUNT, '*', 'ann', `ann, ${ACCOUNT}`, '@team', '!ann', '!@team', '']);

function rule(world) {
  const section = `acl.${world.pick(['allow', 'deny'])}`;
  return world.weighted([
    [4, `[${section}]\n${world.pick(['**', 'a', 'd/**', '**.txt', 'lib'])} = ${people(world)}\n`],
    [2, `[${section}.branches]\n${world.pick(['*', 'default', 'stable'])} = ${people(world)}\n`],
    [2, `[${section}.bookmarks]\n${world.pick(['*', 'mark', '@'])} = ${people(world)}\n`],
    [1, `[${section}]\n`],
  ]);
}

async function guard(world) {
  const type = world.pick(['pretxnchangegroup', 'pretxnchangegroup', 'prepushkey', 'pretxncommit', 'changegroup']);
  await world.configure(`hooks.${type}.acl=python:hgext.acl.hook`, '.hg/hgrc');
  await world.configure(`acl.sources=${world.pick(['push', 'push pull', 'push, pull, unbundle'])}`, '.hg/hgrc');
  await world.edit('append', '.hg/hgrc', { data: `[acl.groups]\nteam = ${world.pick([ACCOUNT, 'ann'])}\n` });
  const isApart = world.chance(0.2);
  if (isApart) await world.configure(`acl.config=../${world.root}/.hg/rules`, '.hg/hgrc');
  await world.edit('append', isApart ? '.hg/rules' : '.hg/hgrc', { data: rule(world) });
}

async function pushToGuarded(world) {
  let guarded;
  await inAnother(world, () => {
    guarded = world.root;
    return guard(world);
  });
  await commitSomething(world);
  if (world.chance(0.5)) await makeNews(world);
  const args = () => [outsideFile(world, guarded)];
  await runDrawnCommand(world, 'push', { args, likely: { force: 0.9, bookmark: 0.3 } });
}

async function fetchNews(world) {
  await inAnother(world, commitSomething);
  await world.hg(['update', '-C', 'default']);
  if (world.chance(0.6)) await commitSomething(world);
  await runDrawnCommand(world, 'fetch');
}

const schemeAddress = (world) => `${world.pick(['near', 'part'])}://${world.pick(world.roots)}`;

async function setUp(world) {
  await world.configure('schemes.near=../');
  await world.configure('schemes.part=file:../{1}/');
  await startPartners(world);
}

export default {
  extensions: ['fetch', 'acl', 'schemes'],
  weight: 2,
  setUp,
  commands: {
    fetch: { weight: 4, args: (world) => optional(world, 0.6, location), options: REMOTE_OPTIONS },
    debugexpandscheme: { weight: 1, args: (world) => [world.pick([schemeAddress(world), 'part://a/b/c', 'plain'])] },
  },
  settings: { 'acl.sources': ['push', 'pull', 'serve'], 'schemes.*': [['near', 'file:../']] },
  activities: [
    [6, fetchNews],
    [7, pushToGuarded],
    [1, guard],
    [1, moveOn],
    [2, (world) => world.hg([world.pick(['pull', 'push', 'incoming', 'outgoing', 'id']), schemeAddress(world)])],
  ],
};
