// node scripts/record-release.mjs NAME writes tests/releases/NAME.json: what this build stores and offers.
import fs from 'node:fs';
import { chromium } from 'playwright';
import { describeRelease, serveRelease } from '../tests/support/release.mjs';
import { exec, press, visit } from '../tests/support/playground.mjs';
import { chromiumOptions } from './programs.mjs';

const file = `tests/releases/${process.argv[2]}.json`;
if (!process.argv[2] || fs.existsSync(file)) throw new Error('name a release that has no record yet');

const STEPS = [
  'hg init project; cd project; echo one > café; hg commit -Am first; greeting=hello',
  `printf '%40000s' '' > large; hg commit -Am large; hg rename café tea; hg bookmark mark`,
];

async function dumpDatabases() {
  const settled = (request) =>
    new Promise((resolve) => request.addEventListener('success', () => resolve(request.result)));
  const base64 = async (pack) =>
    btoa(
      Array.from(new Uint8Array(await new Blob([pack]).arrayBuffer()), (byte) => String.fromCharCode(byte)).join(''),
    );
  const dump = async ({ name, version }) => {
    const transaction = (await settled(indexedDB.open(name))).transaction(['packs', 'changes']);
    const packs = transaction.objectStore('packs');
    const changes = transaction.objectStore('changes');
    const [ids, contents, table] = await Promise.all(
      [packs.getAllKeys(), packs.getAll(), changes.getAll()].map(settled),
    );
    return {
      name,
      version,
      packs: await Promise.all(
        contents.map(async (pack, at) => ({ id: ids[at], isBlob: pack instanceof Blob, content: await base64(pack) })),
      ),
      changes: table.map((change) => ({ ...change, numbers: [...change.numbers] })),
    };
  };
  return Promise.all((await indexedDB.databases()).map(dump));
}

const server = await serveRelease();
const browser = await chromium.launch(chromiumOptions());
const page = await browser.newPage({ serviceWorkers: 'block' });
await page.goto(`${server.origin}/dist/app/`);
await page.getByText('Open the sample').click();
await page.locator('.row').first().waitFor();
await visit(page, `${server.origin}/dist/app/#/playground/sandbox`);
for (const step of STEPS) await exec(page, step);
await press(page, 'Share');
const link = new URL(await page.locator('.shared input').inputValue()).hash;
const databases = await page.evaluate(dumpDatabases);
const lesson = fs.readFileSync('web/playground/lessons/conflict.yaml', 'utf8');
fs.mkdirSync('tests/releases', { recursive: true });
fs.writeFileSync(
  file,
  JSON.stringify({ ...(await describeRelease(page, server)), site: server.publishSample(), link, lesson, databases }),
);
await Promise.all([browser.close(), server.close()]);
