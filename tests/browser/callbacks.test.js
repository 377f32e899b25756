// What the embedding page takes part in: hooks, the editor, prompts and merge tools.
import { createHg } from 'hgwasm';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { Twin } from '../support/twin.js';

const CONFLICT = `hg init . && seq 3 > a && echo x > gone && hg commit -qAm base && sed -i s/2/other/ a && echo y > gone && hg commit -qm other
  hg update -q 0 && sed -i s/2/local/ a && hg remove gone && hg commit -qm local`;

let twin;
beforeEach(async () => {
  twin = await Twin.create(CONFLICT);
  return () => twin.close();
});

const read = (name) => twin.hg.fs.readText(`${twin.root}/${name}`);

test('hooks run in the order of hg, with its arguments', async () => {
  const types = 'pre-commit precommit pretxnopen pretxncommit pretxnclose txnclose commit post-commit'.split(' ');
  const command = ['commit', '-m', 'hooked', '-d', '0 0'];
  await twin.write('a', 'changed\n');
  const seen = [];
  const note = ({ type, root, args }) =>
    seen.push(`${type} ${root} ${args.node ?? ''} ${args.parent1 ?? ''} ${args.txnname ?? ''}\n`);
  await twin.ours(command, { hooks: Object.fromEntries(types.map((type) => [type, note])) });
  const shellHooks = types.flatMap((type) => [
    '--config',
    `hooks.${type}=echo "$HG_HOOKTYPE $PWD $HG_NODE $HG_PARENT1 $HG_TXNNAME"`,
  ]);
  expect(seen.join('')).toBe((await twin.theirs([...command, ...shellHooks])).stdout);
});

test.each([
  ['returns false', () => false, 'abort: pretxncommit hook failed\n'],
  ['throws', () => Promise.reject(new Error('no ticket')), 'abort: pretxncommit hook failed: no ticket\n'],
])('a pretxncommit hook that %s undoes the commit', async (_name, pretxncommit, message) => {
  await twin.write('new', 'text\n');
  await twin.expectSameSuccess('add new');
  const { exitCode, stderr } = await twin.ours('commit -m refused', { hooks: { pretxncommit } });
  expect([exitCode, stderr.slice(stderr.indexOf('abort:'))]).toEqual([255, message]);
  for (const command of ['log', 'status', 'verify']) await twin.expectSameSuccess(command);
});

test('a hook can read the changeset that it judges', async () => {
  await twin.write('a', 'changed\n');
  let description;
  const pretxncommit = async ({ root, args }) => {
    const changeset = await twin.hg.repo(root).changeset(args.node);
    description = changeset.description;
  };
  await twin.ours('commit -m pending', { hooks: { pretxncommit } });
  expect(description).toBe('pending');
});

test('hooks given to createHg serve every command, and a late failure is a warning', async () => {
  const hg = await createHg({ database: null, hooks: { 'post-init': () => false } });
  onTestFinished(() => hg.close());
  expect(await hg.run(['init', 'new'])).toMatchObject({ exitCode: 0, stderr: 'warning: post-init hook failed\n' });
});

test('the editor gets the text that hg gives it, and giving up commits nothing', async () => {
  await twin.write('a', 'changed\n');
  expect((await twin.ours('commit', { onEdit: () => null })).exitCode).not.toBe(0);
  let shown;
  const onEdit = (text) => {
    shown = text;
    return `Edited${text}`;
  };
  await twin.ours('commit -d "0 0"', { onEdit });
  const { stdout } = await twin.theirs('commit -d "0 0"', {
    env: { HGEDITOR: 'edit() { cat "$1"; sed -i 1s/^/Edited/ "$1"; }; edit' },
  });
  expect(shown).toBe(stdout);
  await twin.expectSameSuccess('log -T "{node} {desc}\\n"');
});

test('a prompt offers choices, and a merge tool supplies the content', async () => {
  const asked = [];
  const merged = [];
  const onPrompt = ({ choices }) => {
    asked.push(choices.map(({ key }) => key));
    return 'c';
  };
  const joiner = ({ path, ...versions }) => {
    merged.push(path);
    return ['local', 'base', 'other'].map((side) => new TextDecoder().decode(versions[side]).split('\n')[1]).join();
  };
  const { exitCode } = await twin.ours('merge --config merge-patterns.a=joiner', { onPrompt, mergeTools: { joiner } });
  expect([exitCode, asked, merged]).toEqual([0, [['c', 'd', 'u']], ['a']]);
  expect([await read('a'), await read('gone')]).toEqual(['local,2,other', 'y\n']);
});

test('a merge tool that gives nothing leaves the file unresolved', async () => {
  expect((await twin.ours('merge --tool shy', { mergeTools: { shy() {} } })).exitCode).toBe(1);
  expect((await twin.ours('resolve --list a')).stdout).toBe('U a\n');
  expect(await read('a')).toBe('1\nlocal\n3\n');
});

test("showEscapes keeps the command's colour, and shows a repository's escapes as text", async () => {
  const twin = await Twin.create(String.raw`hg init .; touch a; hg commit -qAm $'\e[0;33mfake\e[0m'`);
  const args = ['log', '-T', '{label("log.changeset", desc)}'];
  const { stdout } = await twin.hg.run(args, { cwd: twin.root, terminalColumns: 80, showEscapes: true });
  await twin.close();
  expect(stdout).toBe('\x1b[0;33m␛[0;33mfake␛[0m\x1b[0m');
});
