import { createHg } from 'hgwasm';
import { afterAll, beforeAll, expect, test } from 'vitest';

let hg;
let repo;

beforeAll(async () => {
  hg = await createHg({ database: null });
  await hg.run(['init', '/r']);
  await hg.fs.writeFile('/r/japanese', Uint8Array.of(0x93, 0xfa, 0x96, 0x7b));
  await hg.fs.writeFile('/r/french', Uint8Array.of(0x43, 0x61, 0x66, 0xe9));
  await hg.run(['commit', '-Am', 'one', '-u', 'test'], { cwd: '/r' });
  repo = hg.repo('/r');
});

afterAll(() => hg.close());

test.each([
  ['japanese', 'cp932', '日本'],
  ['french', 'latin-1', 'Café'],
])("%s text is read by Python's name of its encoding", async (path, encoding, text) => {
  expect(await repo.file({ path, encoding })).toMatchObject({ text });
});

test('the capital of an escape does not make a search mind case', async () => {
  expect((await repo.grep({ text: 'c\\Sf', isPattern: true })).items).toHaveLength(1);
});

test.each([
  ['file without a query', () => repo.file()],
  ['grep without a query', () => repo.grep()],
  ['a negative maxBytes', () => repo.file({ path: 'french', maxBytes: -2 })],
  ['a path that is a number', () => hg.fs.readFile(3)],
  ['a mode that is a letter', () => hg.fs.chmod('/r/french', 'x')],
])('%s is refused as bad input', async (_, call) => {
  await expect(call()).rejects.toMatchObject({ code: 'INPUT' });
});
