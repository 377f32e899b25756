// Bundle files, and exchange between repositories in the browser's own file system.
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { commands } from 'vitest/browser';
import { EVOLVED, formatOptions, FORMATS, history } from '../support/fixtures.js';
import { newFolder, readBlob, shell, Twin, writeBlob } from '../support/twin.js';
import { cases } from '../support/words.js';

const { bundles } = await commands.corpus();
const TYPES = [
  'none-v1',
  'gzip-v1',
  'bzip2-v1',
  'none-v2',
  'gzip-v2;cg.version=01',
  'bzip2-v2',
  'zstd-v2;cg.version=03;phases=yes',
];
const ALLOW_03 = "printf '[experimental]\\nchangegroup3 = yes\\n' > .hg/hgrc";
const LOG = 'log -T "{node} {phase} {bookmarks} {files}\\n"';

let source;
beforeAll(async () => {
  source = await newFolder();
  await shell(`${history()}\n${ALLOW_03}`, source);
});

async function twinOf(script) {
  const twin = await Twin.create(script);
  onTestFinished(() => twin.close());
  return twin;
}

async function expectSound(twin) {
  await twin.expectSameSuccess(LOG);
  expect(await twin.theirs('verify', { cwd: await twin.exported() })).toEqual(await twin.theirs('verify'));
}

test.each(TYPES)('a bundle of type %s is read and written', async (type) => {
  const twin = await twinOf(
    `hg init; ${ALLOW_03}; hg -R ${source} bundle -q -t '${type}' --base null -r 4 old.hg; hg -R ${source} bundle -q -t '${type}' --base 4 new.hg`,
  );
  for (const command of [
    `debugbundle ${type.includes('03') ? '' : '-a'} old.hg`,
    'debugbundle --spec new.hg',
    'unbundle new.hg',
    'unbundle old.hg',
    '-R new.hg log -p -l 3',
    'incoming new.hg',
    'unbundle -u new.hg',
  ])
    await twin.expectSame(command, { env: {} });
  await expectSound(twin);

  await twin.expectSameSuccess(['bundle', '-t', type, '--all', 'all.hg']);
  await writeBlob(`${twin.root}/ours.hg`, new Blob([await twin.hg.fs.readFile(`${twin.root}/all.hg`)]));
  const read = (name) =>
    shell(
      `hg init ${name}; cd ${name}; ${ALLOW_03}; hg unbundle ../${name}.hg; hg verify; hg ${LOG}; hg debugbundle --spec ../${name}.hg`,
      twin.root,
    );
  expect(await read('ours')).toBe(await read('all'));
});

test.each(['no general delta', 'no store', 'a persistent nodemap'])(
  'a repository with %s takes a bundle',
  async (format) => {
    const twin = await twinOf(`hg init ${formatOptions(FORMATS[format])}; hg -R ${source} bundle -q -a all.hg`);
    await twin.expectSameSuccess('unbundle all.hg');
    await expectSound(twin);
  },
);

test.each(['bundle -q -a', 'debugcreatestreamclonebundle -q', "bundle -q -a -t 'none-v2;stream=v2'"])(
  'load takes what hg %s writes',
  async (command) => {
    const folder = await newFolder();
    await shell(`hg clone -qU --pull ${source} .; hg ${command} all.hg`, folder);
    const twin = await Twin.of(folder, await readBlob(`${folder}/all.hg`));
    onTestFinished(() => twin.close());
    for (const read of ['log -T {node}', 'verify']) await twin.expectSameSuccess(read);
  },
);

test.each([
  ['is cut short', 'head -c 3000 whole > bad', /ended unexpectedly/],
  ['has a changed byte', 'sed s/guide/guile/ whole > bad', /integrity check failed on data\/docs/],
  ['lacks a parent', `hg -R SOURCE bundle -q --base 4 bad`, /unknown parent|builds on changeset/],
])('a bundle that %s is refused, and leaves nothing', async (_name, script, cause) => {
  const twin = await twinOf(
    `hg init; hg -R ${source} bundle -qa -t none-v2 whole; ${script.replace('SOURCE', source)}`,
  );
  expect(await twin.ours('unbundle bad')).toMatchObject({ exitCode: 255, stderr: expect.stringMatching(cause) });
  await expectSound(twin);
  await expect(twin.hg.load(await readBlob(`${twin.root}/bad`), '/loaded')).rejects.toThrow(cause);
  await expect(twin.hg.fs.stat('/loaded')).rejects.toMatchObject({ code: 'ENOENT' });
});

test('obsolescence markers travel in bundles, and by pull', async () => {
  const twin = await twinOf(EVOLVED);
  const evolution = '--config experimental.evolution=all';
  for (const command of [
    "bundle -a -t 'v2;obsolescence=yes' all.hg",
    'init a',
    `-R a unbundle all.hg ${evolution}`,
    'init b',
    `-R b pull . ${evolution} -q`,
    `-R b log -G ${evolution}`,
  ])
    await twin.expectSameSuccess(command, { env: {} });
});

test.each(cases`
  clone . b ; -R b log -G ; -R b bookmarks ; -R b paths ; clone . b ; clone -r 3 -u 1 . c ; clone 'b#stable' d ; -R d incoming ; clone nowhere
  clone -r 1 . b ; outgoing b ; push b ; push -b stable b ; push --new-branch -b stable b ; push -f b ; -R b log -G ; push b
  clone -r 1 . b ; -R b incoming -G ; -R b pull -B feature ; -R b pull -u ; -R b pull ; -R b rollback
  clone . b ; -R b bookmark -fr 10 feature ; -R b pull ; -R b outgoing -B ; -R b bookmark -d other ; -R b push -B other -B absent ; bookmarks
  init b ; -R b debugbuilddag +2 ; pull b ; pull -f b ; bundle -f -r 5 x.hg b
  init b ; push b --config phases.publish=no ; -R b phase -r 'all()' ; -R b phase -p 5 ; pull b --config phases.publish=no ; phase -r 'all()'
`)('%s', async (line) => {
  const twin = await twinOf(`cp -a ${source}/. .`);
  for (const step of line.split(' ; ')) await twin.expectSame(step, { env: {} });
  await expectSound(twin);
});

test('the hooks of an exchange run with the arguments of hg', async () => {
  const twin = await twinOf(`cp -a ${source}/. .; hg clone -q -r 1 . b`);
  const types = ['preoutgoing', 'outgoing', 'prechangegroup', 'pretxnchangegroup', 'changegroup', 'incoming'];
  let seen = '';
  const note = ({ type, args }) => {
    seen += `${type} ${args.source} ${args.node ?? ''}\n`;
  };
  await twin.ours('-R b pull -q -r 3', { hooks: Object.fromEntries(types.map((type) => [type, note])) });
  const hooks = types.flatMap((type) => ['--config', `hooks.${type}=echo "$HG_HOOKTYPE $HG_SOURCE $HG_NODE"`]);
  const { stdout } = await twin.theirs(['-R', 'b', 'pull', '-q', '-r', '3', ...hooks], { env: {} });
  expect(seen.split('\n').sort()).toEqual(stdout.split('\n').sort());
  expect(seen).toMatch(/pretxnchangegroup.*\nchangegroup.*\nincoming/);
});

describe.skipIf(!bundles.length)('the shared bundles', () => {
  test.each(bundles.length ? bundles : ['none'])('%s gives what hg gives', async (file) => {
    const twin = await twinOf(`hg init; cp '${file}' given.hg`);
    for (const command of ['debugbundle given.hg', 'unbundle given.hg', 'log -v -p --git'])
      await twin.expectSame(command);
    await expectSound(twin);
  });
});
