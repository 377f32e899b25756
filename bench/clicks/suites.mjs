// What the clicks on a published site cost over a slow link. The method is in docs/performance.md.
import fs from 'node:fs';
import { chromium } from 'playwright';
import { chromiumOptions } from '../../scripts/programs.mjs';
import { generateLongHistory } from '../generate-long.mjs';
import { startHgServe } from '../hg-serve.mjs';
import { coldLinks } from './cold-links.mjs';
import { KINDS } from './kinds.mjs';
import { Oracle } from './oracle.mjs';
import { publish } from './publishing.mjs';
import { filesOf, proxyOf } from './slow-link.mjs';
import { stepping } from './stepping.mjs';
import { firstScreen, republishing, siteSize } from './whole-site.mjs';

/** Republishing changes the site, so it comes last. */
const OTHER_PARTS = { stepping, 'first screen': firstScreen, size: siteSize, republishing };

/** `allowance` multiplies the targets of cold links. */
async function measure({ scratch, isChosen, clickOptions }, root, allowance) {
  const kinds = Object.keys(KINDS).filter(isChosen);
  const parts = Object.keys(OTHER_PARTS).filter(isChosen);
  if (!kinds.length && !parts.length)
    throw new Error(`--only matches none of: ${Object.keys({ ...KINDS, ...OTHER_PARTS }).join(', ')}`);
  const folder = `${scratch}/clicks-site`;
  const published = publish(root, folder);
  const oracle = await Oracle.open(root);
  const hgServe = clickOptions.withHgweb ? await startHgServe(root) : undefined;
  const browser = await chromium.launch(chromiumOptions());
  const servers = { site: filesOf(folder), hgweb: hgServe && proxyOf(hgServe.origin) };
  const setting = { ...clickOptions, ...servers, scratch, root, folder, published, oracle, browser, allowance };
  try {
    if (kinds.length) await coldLinks(setting, kinds);
    for (const title of parts) await OTHER_PARTS[title](setting);
  } finally {
    oracle.close();
    hgServe?.stop();
    await browser.close();
    fs.rmSync(folder, { recursive: true });
  }
}

export const clicks = (tools) => measure(tools, `${tools.scratch}/repo`, 1);

/** A repository that was given is taken for the long history, which saves generating it. */
export function clicksLong(tools) {
  if (tools.isRepoGiven) return measure(tools, `${tools.scratch}/repo`, 2);
  const root = `${tools.scratch}/clicks-long`;
  generateLongHistory(root, { changesets: 100_000, fileCount: 50_000 });
  return measure(tools, root, 2);
}
