// Helpers for tests that drive whole pages.
import fs from 'node:fs';
import { expect } from 'vitest';

export const expectText = (page, selector, text) =>
  expect
    .poll(async () => (await page.locator(selector).allInnerTexts()).join('\n'), {
      timeout: 20_000,
      message: `${selector} at ${page.url()}`,
    })
    .toContain(text);

export async function expectAccessible(page) {
  await page.evaluate(fs.readFileSync('node_modules/axe-core/axe.min.js', 'utf8'));
  const { violations } = await page.evaluate(() => globalThis.axe.run());
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(
    serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
    page.url(),
  ).toEqual([]);
}

/** The content of the file that an action saves. */
export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent('download'), action()]);
  return fs.readFileSync(await download.path());
}

/** A page for one test. `close` fails if the page threw, showed a dialog or broke its Content Security Policy. */
export async function openWatchedPage(browser) {
  const page = await browser.newPage({ serviceWorkers: 'block' });
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('dialog', () => problems.push('a dialog'));
  page.on('console', (message) => /Content Security/.test(message.text()) && problems.push(message.text()));
  const close = async () => {
    await page.close();
    if (problems.length) throw new Error(problems.join('\n'));
  };
  return { page, close };
}
