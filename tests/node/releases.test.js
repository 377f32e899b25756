// Each record in tests/releases came from scripts/record-release.mjs. None is ever changed.
import fs from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { chromiumOptions } from '../../scripts/programs.mjs';
import { expectText } from '../support/pages.mjs';
import { exec, press, visit } from '../support/playground.mjs';
import { describeRelease, serveRelease } from '../support/release.mjs';

async function plant(databases) {
  for (const { name, version, packs, changes } of databases) {
    const request = indexedDB.open(name, version);
    request.onupgradeneeded = () => {
      const packStore = request.result.createObjectStore('packs');
      const changeStore = request.result.createObjectStore('changes', { keyPath: 'generation' });
      for (const { id, isBlob, content } of packs) {
        const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0));
        packStore.put(isBlob ? new Blob([bytes]) : bytes.buffer, id);
      }
      for (const change of changes) changeStore.put({ ...change, numbers: Float64Array.from(change.numbers) });
    };
    await new Promise((resolve) => request.addEventListener('success', resolve));
    request.result.close();
  }
}

describe.each(fs.readdirSync('tests/releases'))('of the release in %s', (name) => {
  const record = JSON.parse(fs.readFileSync(`tests/releases/${name}`, 'utf8'));
  const STATE = 'hg verify -q; hg log -T "{desc} {bookmarks}|"; hg status -C; wc -c < large';
  const EXPECTED = 'large mark|first |A tea\n  café\nR café\n40000\n';
  let server, browser, page, today;

  beforeAll(async () => {
    server = await serveRelease();
    browser = await chromium.launch(chromiumOptions());
    page = await browser.newPage({ serviceWorkers: 'block' });
    await page.goto(server.origin);
    await page.evaluate(plant, record.databases);
    today = await describeRelease(page, server);
  });
  afterAll(() => Promise.all([browser.close(), server.close()]));

  test('every public name is still there', () => {
    expect(record.names.filter((one) => !today.names.includes(one))).toEqual([]);
  });

  test('a stored repository opens whole', () => {
    expect(today.contents).toEqual(record.contents);
  });

  test('a stored playground opens, with its steps', async () => {
    await visit(page, `${server.origin}/dist/app/#/playground/sandbox`);
    expect((await exec(page, `${STATE}; echo $greeting`)).output).toBe(`${EXPECTED}hello\n`);
    await press(page, 'Undo');
    expect((await exec(page, 'ls -1')).output).toBe('café\n');
  });

  test('a shared link opens', async () => {
    await page.goto('about:blank');
    await visit(page, `${server.origin}/dist/app/${record.link}`);
    expect((await exec(page, STATE)).output).toBe(EXPECTED);
  });

  test('a published site and a lesson file open', async () => {
    for (const [file, content] of Object.entries(record.site)) {
      fs.mkdirSync(path.dirname(`${server.www}/repo/${file}`), { recursive: true });
      fs.writeFileSync(`${server.www}/repo/${file}`, content, 'base64');
    }
    fs.writeFileSync(`${server.www}/lesson.yaml`, record.lesson);
    await page.goto(server.origin);
    await page.evaluate(() => {
      document.body.innerHTML =
        '<hg-history src="repo/" rev="0"></hg-history><hg-playground lesson="lesson.yaml"></hg-playground>';
    });
    await expectText(page, '.line.added', 'export');
    await expectText(page, '.wanted', 'Merge');
  });
});
