// The table of what a cold link to each kind of page costs.
import { Draws } from './draws.mjs';
import { kilobytes, percentile, verdict } from './figures.mjs';
import { KINDS } from './kinds.mjs';
import { reportFailure, visitHgweb, visitSite } from './visits.mjs';

/** The 95th percentile may be this many times the target of the median. */
const TAIL_FACTOR = 3;

/** Runs `count` copies of `work`, which take their items from one queue. */
function inLanes(count, items, work) {
  const queue = items.values();
  return Promise.all(Array.from({ length: count }, () => work(queue)));
}

/** A page spends its idle second behind the next visit, and is closed between visits. */
async function measureSite({ browser, site, atOnce }, pages) {
  const costs = [];
  const finish = async ({ page, visit }) => {
    costs.push({ page, ...visit.cost, idleBytes: await visit.idleBytes() });
    await visit.close();
  };
  await inLanes(atOnce, pages, async (queue) => {
    let idling;
    for (const page of queue) {
      let visit;
      try {
        visit = await visitSite(browser, site, page);
        await page.check(await visit.tab.evaluate('probe.read()'));
        page.isRight = true;
      } catch (error) {
        reportFailure(page, error);
      }
      if (idling) await finish(idling);
      idling = visit && { page, visit };
    }
    if (idling) await finish(idling);
  });
  return costs;
}

async function measureHgweb({ browser, hgweb, atOnce }, pages) {
  const costs = [];
  await inLanes(atOnce, pages, async (queue) => {
    for (const page of queue) costs.push(await visitHgweb(browser, hgweb, page.hgweb));
  });
  return costs;
}

/** The median and the 95th percentile of one figure. */
const spread = (costs, figure) =>
  [50, 95].map((rank) =>
    percentile(
      costs.map((cost) => cost[figure]),
      rank,
    ),
  );

function rowOf(costs, hgwebCosts, target, wrongCount) {
  const shown = (list, figure, round = Math.round) => (list.length ? spread(list, figure).map(round).join(' / ') : '');
  const holds = (figure, limit) => {
    const [median, tail] = spread(costs, figure);
    return median <= limit && tail <= TAIL_FACTOR * limit;
  };
  const isMet = holds('dataBytes', target.bytes) && holds('roundTrips', target.roundTrips);
  return {
    'data KB': shown(costs, 'dataBytes', kilobytes),
    trips: shown(costs, 'roundTrips'),
    target: `${kilobytes(target.bytes)} KB, ${target.roundTrips}`,
    met: wrongCount ? `${wrongCount} FAILED` : verdict(isMet),
    'idle KB': shown(costs, 'idleBytes', kilobytes),
    'code KB': shown(costs, 'codeBytes', kilobytes),
    ms: shown(costs, 'milliseconds'),
    'hgweb KB': shown(hgwebCosts, 'bytes', kilobytes),
    'hgweb ms': shown(hgwebCosts, 'milliseconds'),
  };
}

function reportCostliest(title, costs) {
  const [worst] = costs.toSorted((left, right) => right.dataBytes - left.dataBytes);
  if (!worst) return;
  const { page, dataBytes, roundTrips } = worst;
  console.log(
    `${title}: at most ${kilobytes(dataBytes)} KB, in ${roundTrips} trips, for #/${page.route} ${page.detail ?? ''}`,
  );
}

export async function coldLinks(setting, titles) {
  const { oracle, seed, pageCount, hgweb, allowance } = setting;
  const rows = {};
  for (const title of titles) {
    const draws = new Draws(oracle, seed, title);
    const pages = [];
    for (let turn = 0; turn < pageCount; turn++) pages.push(await KINDS[title].draw(draws, turn));
    const costs = await measureSite(setting, pages);
    const hgwebCosts = hgweb && pages[0].hgweb ? await measureHgweb(setting, pages) : [];
    const { bytes, roundTrips } = await KINDS[title].target(oracle);
    const target = { bytes: bytes * allowance, roundTrips: roundTrips * allowance };
    rows[title] = rowOf(costs, hgwebCosts, target, pages.filter(({ isRight }) => !isRight).length);
    reportCostliest(title, costs);
  }
  console.log(`Cold links: median / 95th percentile of ${pageCount} pages, seed ${seed}, ${setting.atOnce} at a time`);
  console.table(rows);
}
