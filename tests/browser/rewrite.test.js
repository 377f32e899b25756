import { createHg } from 'hgwasm';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { EVOLUTION, REWRITING } from '../support/fixtures.js';
import { newFolder, realHg, shell, tarOf, Twin } from '../support/twin.js';

/** 0 - 1 - 2 - 3 (bookmark work), and 4 on 0, which conflicts with 2. */
const HISTORY = `hg init .
  seq 20 > a && hg commit -qAm base && echo b > b && hg commit -qAm 'add b'
  sed -i 2s/$/x/ a && hg commit -qm 'edit a' && hg rename b c && hg commit -qm 'rename b'
  hg update -q 0 && sed -i 2s/$/y/ a && hg commit -qm rival && hg bookmark -r 3 work && hg update -q work`;

const STATE = ["log -G --hidden -T '{node} {phase} {bookmarks} {extras} {obsfate}\n{desc}\n'", 'status -AC', 'diff'];

let template;
beforeAll(async () => {
  template = await newFolder();
  await shell(HISTORY, template);
});

async function open(settings = '') {
  const twin = await Twin.create(`cp -a ${template}/. . && printf '${REWRITING}${settings}' > .hg/hgrc`);
  onTestFinished(() => twin.close());
  return twin;
}

async function expectSameState(twin) {
  for (const command of [...STATE, 'summary']) await twin.expectSameSuccess(command);
  expect(await realHg(['verify', '-q'], { cwd: await twin.exported() })).toEqual({
    exitCode: 0,
    stdout: '',
    stderr: '',
  });
}

const EDITED = 'first\n' + Array.from({ length: 19 }, (_, line) => `${line + 2}\n`).join('') + 'last\n';

const SESSIONS = {
  amend: ['commit --amend -m Reworded', 'commit --amend -u other -d "5 0" -m Again'],
  'strip with a bookmark': ['strip -B work'],
  'strip --keep': ['strip --keep 2'],
  'rebase of a source': ['rebase -s 1 -d 4 --tool :other'],
  'rebase of a base': ['rebase -b 4 -d 3 --tool :local'],
  'rebase of revisions, kept': ['rebase -r 1 -r 3 -d 4 --keep'],
  'a collapsing rebase': ['rebase -s 1 -d 4 --collapse -m Joined --tool :union'],
  'rebase that keeps branches': ['branch side', 'commit -m side', 'rebase -r . -d 4 --keepbranches'],
  'rebase of a merge': ['update -q 1', 'merge 4', 'commit -m merge', 'rebase -r . -d 3 --tool :local'],
  'a dry run': ['rebase -s 1 -d 4 --dry-run', 'rebase -r 1 -d 4 --keep --dry-run'],
  'a continued rebase': ['rebase -s 1 -d 4', 'status -v', 'resolve -a --tool :other', 'rebase --continue'],
  'shelve and unshelve': ['remove c', 'shelve -n one', 'update -q 2', 'update -q 3', 'unshelve'],
};

test.each(
  Object.keys(SESSIONS).flatMap((name) => [
    [name, ''],
    [`${name}, with evolution`, EVOLUTION],
  ]),
)('%s goes as in hg', async (name, settings) => {
  const twin = await open(settings);
  for (const command of SESSIONS[name.replace(', with evolution', '')]) await twin.expectSameSuccess(command);
  await expectSameState(twin);
});

test('rebase --stop keeps what was done', async () => {
  const twin = await open(EVOLUTION);
  for (const command of ['rebase -s 1 -d 4', 'rebase --stop']) await twin.expectSameSuccess(command);
  await expectSameState(twin);
});

test('the backup of a strip brings the changesets back', async () => {
  const twin = await open();
  const { stdout } = await twin.expectSameSuccess('strip 2');
  const backup = /to (.*\.hg)\n/.exec(stdout)[1];
  const cwd = await twin.exported();
  const restored = await realHg(['unbundle', backup.slice(twin.root.length + 1)], { cwd });
  expect(restored).toEqual(await twin.expectSameSuccess(['unbundle', backup]));
  await expectSameState(twin);
});

test('pull --rebase moves local work onto what arrived', async () => {
  const twin = await open();
  for (const command of ['phase -p 4', 'bundle -r 4 --base 0 .hg/rival.hg', 'phase -fd 4', 'strip 4'])
    await twin.expectSameSuccess(command);
  await twin.expectSameSuccess('pull --rebase --tool :other .hg/rival.hg');
  await expectSameState(twin);
});

test.each(['commit --amend -m no', 'rebase -s 1 -d 4', 'histedit 1'])(
  '%s refuses public changesets',
  async (command) => {
    const twin = await open();
    await twin.expectSameSuccess('phase --public 3');
    expect((await twin.expectSame(command)).stderr).toMatch(/^abort: cannot .* public changeset/);
    await expectSameState(twin);
  },
);

test.each([
  ['reorders', '2\npick 1\npick 3'],
  ['folds and rolls', '1\nfold 2\nroll 3'],
  ['drops and rewords', '1\ndrop 2\nmess 3'],
  ['moves to another base', '2\nbase 4\npick 1\npick 3'],
])('histedit %s as in hg, with a plan from the editor', async (_name, steps) => {
  const twin = await open();
  const plan = `pick ${steps}\n`;
  await shell(`printf '${plan}' > .hg/plan`, twin.root);
  const shown = [];
  const onEdit = (text) => (shown.push(text) === 1 ? plan : text);
  const theirs = await twin.theirs('histedit 1 --commands .hg/plan');
  expect(await twin.ours('histedit 1', { onEdit })).toEqual(theirs);
  expect(shown[0]).toMatch(/^pick \w{12} 1 add b\npick \w{12} 2 edit a\npick \w{12} 3 rename b\n\n#/);
  await expectSameState(twin);
});

test('a stopped histedit takes a new plan', async () => {
  const twin = await open();
  await twin.write('.hg/plan', 'edit 1\npick 2\npick 3\n');
  await twin.write('.hg/rest', 'edit 1\ndrop 2\npick 3\n');
  await twin.expectSame('histedit 1 --commands .hg/plan');
  for (const command of ['histedit --edit-plan --commands .hg/rest', 'commit -m split', 'histedit --continue'])
    await twin.expectSameSuccess(command);
  await expectSameState(twin);
});

test.each(['commit -i -m Part', 'record -m Part', 'revert -i a'])(
  '%s takes the hunks that are chosen',
  async (command) => {
    const twin = await open();
    await twin.write('a', EDITED);
    const answers = [...(command.startsWith('revert') ? [] : ['y']), 'y', 'n'];
    await twin.theirs(`${command} --config ui.interactive=yes`, { stdin: `${answers.join('\n')}\n` });
    expect((await twin.ours(command, { onPrompt: () => answers.shift() })).exitCode).toBe(0);
    expect(answers).toEqual([]);
    await expectSameState(twin);
  },
);

const STOPPED = {
  rebase: ['rebase -s 1 -d 4'],
  histedit: ['histedit 1 --commands .hg/plan'],
  unshelve: ['revert -r 4 a --no-backup', 'shelve', 'update -q 1', 'unshelve'],
};

async function stopIn(command) {
  const twin = await open();
  await twin.write('.hg/plan', 'base 4\npick 1\npick 2\npick 3\n');
  for (const line of STOPPED[command].slice(0, -1)) await twin.expectSameSuccess(line);
  const before = await Promise.all(STATE.map((line) => twin.ours(line)));
  expect((await twin.expectSame(STOPPED[command].at(-1))).stderr).toContain(`${command} --continue`);
  return { twin, before };
}

test.each(Object.keys(STOPPED))('a stopped %s survives a reload, and its abort restores all', async (command) => {
  const { twin, before } = await stopIn(command);
  await twin.close();
  twin.hg = await createHg({ database: twin.database });
  expect((await twin.expectSameSuccess('status -v')).stdout).toContain(`unfinished *${command}* state`);
  for (const line of ['summary', `${command} --abort`, 'purge --no-confirm']) await twin.expectSameSuccess(line);
  expect(await Promise.all(STATE.map((line) => twin.ours(line)))).toEqual(before);
});

test.each(Object.keys(STOPPED))('each program finishes a %s that the other began', async (command) => {
  const { twin } = await stopIn(command);
  const ourStart = await twin.exported();
  const theirStart = await Twin.of(twin.root, await tarOf(twin.root));
  onTestFinished(() => theirStart.close());
  for (const line of ['resolve -a --tool :other', `${command} --continue`]) {
    await theirStart.expectSameSuccess(line);
    await realHg(line.split(' '), { cwd: ourStart });
  }
  await expectSameState(theirStart);
  for (const args of [
    ['log', '-T', '{node}\n'],
    ['diff', '--git'],
  ])
    expect(await realHg(args, { cwd: ourStart })).toEqual(await twin.theirs(args));
});
