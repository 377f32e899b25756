import { createHg } from 'hgwasm';
import { beforeEach, expect, test } from 'vitest';

const ENABLED = ['--config', 'extensions.words='];

let hg;
const run = (...args) => hg.run(args, { cwd: '/repo', env: { HGUSER: 'test' } });

beforeEach(async () => {
  hg = await createHg({
    database: null,
    extensions: { words: '/tests/support/example-extension.mjs', gone: '/dist/hgwasm.js' },
  });
  await hg.run(['init', '/repo']);
  for (const message of ['one', 'naïve and longer', 'two words']) {
    await hg.fs.writeFile('/repo/a', message);
    await run('commit', '-Am', message);
  }
  return () => hg.close();
});

test("an embedder's module adds a predicate and a keyword", async () => {
  const { stdout } = await run('log', '-r', 'words(3)', '-T', '{join(words, "|")}', ...ENABLED);
  expect(stdout).toBe('naïve|and|longer');
});

test("an embedder's command has options and help, and runs other commands", async () => {
  expect((await run('stamp', '--dry-run', 'long', ...ENABLED)).stdout).toBe('chose 1\n');
  expect((await run('tags', '-q')).stdout).toBe('tip\n');
  await run('stamp', 'long', ...ENABLED);
  expect((await run('log', '-r', 'long', '-T', '{rev}')).stdout).toBe('1');
  expect(await run('stamp', ...ENABLED)).toMatchObject({ exitCode: 255, stderr: 'abort: name the tag\n' });
  expect((await run('help', 'stamp', ...ENABLED)).stdout).toMatch(/-n +--dry-run +only show it/);
});

test('an extension counts only where it is enabled', async () => {
  expect((await run('stamp', '-n', 'x', ...ENABLED)).exitCode).toBe(0);
  expect((await run('stamp', '-n', 'x')).stderr).toContain("unknown command 'stamp'");
  expect((await run('log', '-r', 'words(3)')).stderr).toContain('unknown identifier: words');
  expect((await run('rebase')).stdout).toContain("'rebase' is provided by the following extension");
});

test.each(['hggit', 'gone'])('the extension %s cannot be loaded, which is one warning', async (name) => {
  await hg.fs.writeFile('/home/user/.hgrc', `[extensions]\n${name} =\n`);
  const { exitCode, stdout, stderr } = await run('identify', '-n');
  expect([exitCode, stdout]).toEqual([0, '2\n']);
  expect(stderr).toMatch(new RegExp(`^\\*\\*\\* failed to import extension "${name}": .+\\n$`));
});

test('version -v lists the enabled extensions', async () => {
  const { stdout } = await run('version', '-v', '--config', 'extensions.rebase=', ...ENABLED);
  expect(stdout).toMatch(/Enabled extensions:\n\n {2}rebase +internal *\n {2}words +external *\n$/);
});
