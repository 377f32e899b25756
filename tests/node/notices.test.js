// The licence notices of the package, the app and a published site.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { formatNotices, noticesFor, suitsMit } from '../../scripts/notices/notices.mjs';
import { newFolder, shell } from '../support/oracle.mjs';

const NOTICES = 'THIRD-PARTY-NOTICES.txt';
const read = (file) => fs.readFileSync(file, 'utf8');
const installedText = (file) => read(`node_modules/${file}`).replaceAll('\r\n', '\n').trim();

/** Returns the id of a module in a made-up package. */
function moduleOf(name, license, files) {
  const folder = `${newFolder()}/node_modules/${name}`;
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(`${folder}/package.json`, JSON.stringify({ name, version: '1.0.0', license }));
  for (const [file, text] of Object.entries(files)) fs.writeFileSync(`${folder}/${file}`, text);
  return `${folder}/lib/index.js?inline`;
}

test.each(['dist', 'dist/app'])('%s has the notices of pages, workers, styles and WebAssembly modules', (folder) => {
  const notices = read(`${folder}/${NOTICES}`);
  for (const file of [
    'lit/LICENSE',
    'idb/LICENSE',
    '@xterm/xterm/LICENSE',
    'assemblyscript/NOTICE',
    'bzip2-wasm/LICENSE',
  ])
    expect(notices.includes(installedText(file)), file).toBe(true);
  for (const name of ['workbox-precaching', 'Zstandard', 'Emscripten', 'musl', 'zlib, as ported in pako'])
    expect(notices).toMatch(new RegExp(`^${name}( [\\d.]+)?: `, 'm'));
});

test('packages that only tests and benchmarks use are left out', () => {
  expect(read(`dist/${NOTICES}`)).not.toMatch(/^(vitest|playwright|isomorphic-git|axe-core) /m);
});

test("the service worker's source maps are gone", () => {
  expect(fs.readdirSync('dist/app').filter((name) => name.endsWith('.map'))).toEqual([]);
  expect(read('dist/app/sw.js')).not.toContain('sourceMappingURL');
});

test('a published site has the notices', async () => {
  const folder = newFolder();
  const hgwasm = `node ${path.resolve('dist/node/hgwasm.js')}`;
  await shell(`hg init repo; echo a > repo/a; hg -R repo commit -qAm a -u test; ${hgwasm} publish repo site`, folder);
  expect(read(`${folder}/site/${NOTICES}`)).toBe(read(`dist/${NOTICES}`));
});

test('packages with the same text share it, and a NOTICE file goes with its licence', () => {
  const modules = [
    moduleOf('one', 'MIT', { LICENSE: 'shared words' }),
    moduleOf('@scope/two', 'MIT', { 'licence.md': 'shared words' }),
    moduleOf('three', 'Apache-2.0', { LICENSE: 'own words', NOTICE: 'credits' }),
    path.resolve('src/index.ts'),
  ];
  const notices = formatNotices(noticesFor(modules));
  expect(notices).toMatch(/^@scope\/two 1.0.0: MIT\none 1.0.0: MIT\n=+\n\nshared words$/m);
  expect(notices).toMatch(/^three 1.0.0: Apache-2.0\n=+\n\nown words\n\ncredits$/m);
});

test('what has no licence text, an unsuitable licence or no known origin is refused by name', () => {
  expect(() => noticesFor([moduleOf('bare', 'MIT', {})])).toThrow('bare is bundled but has no licence text');
  expect(() => noticesFor([moduleOf('vague', undefined, { LICENSE: 'x' })])).toThrow(
    'vague is bundled but its package.json names no licence',
  );
  expect(() => noticesFor([moduleOf('strict', 'GPL-2.0-only', { COPYING: 'x' })])).toThrow(
    'strict 1.0.0 is bundled, but its licence, GPL-2.0-only, does not suit MIT',
  );
  expect(() => noticesFor(['build/new.wasm'])).toThrow('what is inside new.wasm');
  expect(() => noticesFor(['\0some-plugin:helper'])).toThrow('unknown origin');
});

test('one licence of a choice must suit, and all of a combination', () => {
  expect(['(MIT OR GPL-3.0-only)', 'MIT AND Zlib'].map(suitsMit)).toEqual([true, true]);
  expect(['MIT AND GPL-3.0-only', '(MIT OR ISC) AND MPL-2.0', 'UNLICENSED'].map(suitsMit)).toEqual([
    false,
    false,
    false,
  ]);
});
