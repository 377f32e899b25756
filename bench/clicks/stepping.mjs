// Stepping through the log with `j`, at a reader's pace.
import { setTimeout as sleep } from 'node:timers/promises';
import { expectChangeset } from './checks.mjs';
import { Draws } from './draws.mjs';
import { percentile, verdict } from './figures.mjs';
import { reportFailure, visitSite } from './visits.mjs';

const STEPS = 30;
const READING_MS = 500;
const TARGET_MS = 100;

async function step(tab, { node }) {
  await sleep(READING_MS);
  const [milliseconds] = await Promise.all([
    tab.evaluate((next) => probe.timeStep(next), node),
    tab.keyboard.press('j'),
  ]);
  return { milliseconds, shown: await tab.evaluate('probe.read()') };
}

export async function stepping({ browser, site, oracle, seed }) {
  const { changesets } = oracle;
  if (changesets.length <= STEPS) throw new Error(`stepping needs more than ${STEPS} changesets`);
  const start = new Draws(oracle, seed, 'stepping').below(changesets.length - STEPS);
  const [first, ...older] = changesets.slice(start, start + STEPS + 1);
  const visit = await visitSite(browser, site, { view: 'changeset', route: `changeset/${first.node}` });
  const steps = [];
  try {
    for (const changeset of older) steps.push({ changeset, ...(await step(visit.tab, changeset)) });
  } finally {
    await visit.close();
  }
  for (const { changeset, shown } of steps) {
    const page = { route: `changeset/${changeset.node}`, detail: 'reached with j' };
    await expectChangeset(oracle, shown, changeset).catch((error) => reportFailure(page, error));
  }
  const times = steps.map(({ milliseconds }) => Math.round(milliseconds));
  const [median, tail, worst] = [50, 95, 100].map((rank) => percentile(times, rank));
  const row = { 'median ms': median, '95th': tail, worst, target: TARGET_MS, met: verdict(worst <= TARGET_MS) };
  console.table({ [`${STEPS} steps from changeset ${first.rev}`]: row });
}
