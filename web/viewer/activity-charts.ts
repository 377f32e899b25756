import { html, svg } from 'lit';
import type { Activity } from '../../src/index';
import { counted } from './format';
import type { Site } from './site';

/** How many of the most active authors get a colour of their own, and how many get a row. */
const COLORED = 5;
const LISTED = 40;
/** Where the axis has labels, as shares of its length. */
const AXIS_MARKS = [0, 0.25, 0.5, 0.75, 1];

type Author = Activity['authors'][0];

const sumOf = (authors: Author[], month: number) => authors.reduce((sum, { counts }) => sum + counts[month]!, 0);
const colorOf = (rank: number) => (rank < COLORED ? `lane-${rank}` : 'others');

/** A bar for each month, as one path. `below` gives the height at which a month's bar starts. */
function bars(counts: number[], kind: string, below: (month: number) => number = () => 0) {
  const bar = (count: number, month: number) => (count ? `M${month + 0.1} ${-below(month)}h.8v${-count}h-.8z` : '');
  return svg`<path class=${kind} d=${counts.map(bar).join('')}/>`;
}

/** A layer for each coloured author, and one on top for all others. */
function stackedBars(authors: Author[], totals: number[]) {
  const top = authors.slice(0, COLORED);
  const layers = top.map(({ counts }, rank) =>
    bars(counts, colorOf(rank), (month) => sumOf(top.slice(0, rank), month)),
  );
  const others = totals.map((total, month) => total - sumOf(top, month));
  return [...layers, bars(others, 'others', (month) => sumOf(top, month))];
}

function renderAxis(months: string[]) {
  const labels = new Set(AXIS_MARKS.map((share) => months[Math.round(share * (months.length - 1))]));
  return html`<p class="axis note">${Array.from(labels, (month) => html`<span>${month}</span>`)}</p>`;
}

function renderSparkline(counts: number[], kind: string) {
  const most = Math.max(...counts);
  const viewBox = `0 ${-most} ${counts.length} ${most}`;
  return html`<svg class="chart spark" aria-hidden="true" viewBox=${viewBox} preserveAspectRatio="none">
    ${bars(counts, kind)}
  </svg>`;
}

function renderChart(site: Site, { months, authors }: Activity) {
  const totals = months.map((_, month) => sumOf(authors, month));
  const most = Math.max(...totals);
  const viewBox = `0 ${-most} ${months.length} ${most}`;
  const monthLink = (name: string, month: number) => {
    const label = `${name}: ${counted(totals[month]!, 'changeset')}`;
    const href = site.href({ view: 'log', q: `reverse(date('${name}'))` });
    const column = svg`<rect x=${month} y=${-most} width="1" height=${most}><title>${label}</title></rect>`;
    return svg`<a href=${href} tabindex="-1" aria-label=${label}>${column}</a>`;
  };
  return html`<section class="card">
    <header>Changesets a month <span class="note end">at most ${most.toLocaleString()}</span></header>
    <svg class="chart" role="group" aria-label="Changesets a month" viewBox=${viewBox} preserveAspectRatio="none">
      ${stackedBars(authors, totals)}${months.map(monthLink)}
    </svg>
    ${renderAxis(months)}
  </section>`;
}

function renderAuthor(site: Site, { name, total, counts }: Author, rank: number) {
  const revset = `reverse(user(${JSON.stringify(`literal:${name}`)}))`;
  return html`<li>
    <a class="name" href=${site.href({ view: 'log', q: revset })}>${name}</a
    ><span class="note end">${total.toLocaleString()}</span>
    ${renderSparkline(counts, colorOf(rank))}
  </li>`;
}

export function renderActivity(site: Site, activity: Activity) {
  const { months, authors, error } = activity;
  if (!months.length)
    return html`<p class="note">${error ? 'No changeset can be read.' : 'There are no changesets yet.'}</p>`;
  return html`${renderChart(site, activity)}
    <section class="card">
      <header>${counted(authors.length, 'author')}</header>
      <ul class="list">
        ${authors.slice(0, LISTED).map((author, rank) => renderAuthor(site, author, rank))}
      </ul>
    </section>`;
}
