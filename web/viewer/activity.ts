import { Task } from '@lit/task';
import { html, svg } from 'lit';
import type { Activity } from '../../src/index';
import { counted } from './format';
import { damageNotice, define, View, whenReady } from './view';

const [COLORED, LISTED] = [5, 40];

type Author = Activity['authors'][0];

const sumOf = (authors: Author[], month: number) => authors.reduce((sum, { counts }) => sum + counts[month]!, 0);
const colorOf = (rank: number) => (rank < COLORED ? `lane-${rank}` : 'others');

/** One path of bars, each standing on `below`. */
function bars(counts: number[], kind: string, below: (month: number) => number = () => 0) {
  return svg`<path class=${kind} d=${counts.map((count, month) => (count ? `M${month + 0.1} ${-below(month)}h.8v${-count}h-.8z` : '')).join('')}/>`;
}

class ActivityView extends View {
  private readonly activity = new Task(this, { args: () => [this.site], task: () => this.site.repo.activity() });

  private renderChart({ months, authors }: Activity) {
    const totals = months.map((_, month) => sumOf(authors, month));
    const most = Math.max(...totals);
    const top = authors.slice(0, COLORED);
    const layers = top.map(({ counts }, rank) =>
      bars(counts, colorOf(rank), (month) => sumOf(top.slice(0, rank), month)),
    );
    const rest = bars(
      totals.map((total, month) => total - sumOf(top, month)),
      'others',
      (month) => sumOf(top, month),
    );
    const column = (name: string, month: number) => {
      const label = `${name}: ${counted(totals[month]!, 'changeset')}`;
      return svg`<a href=${this.site.href({ view: 'log', q: `reverse(date('${name}'))` })} tabindex="-1" aria-label=${label}><rect x=${month} y=${-most} width="1" height=${most}><title>${label}</title></rect></a>`;
    };
    return html`<section class="card">
      <header>Changesets a month <span class="note end">at most ${most.toLocaleString()}</span></header>
      <svg
        class="chart"
        role="group"
        aria-label="Changesets a month"
        viewBox="0 ${-most} ${months.length} ${most}"
        preserveAspectRatio="none"
      >
        ${layers}${rest}${months.map(column)}
      </svg>
      <p class="axis note">
        ${[...new Set([0, 0.25, 0.5, 0.75, 1].map((share) => months[Math.round(share * (months.length - 1))]))].map((month) => html`<span>${month}</span>`)}
      </p>
    </section>`;
  }

  override render() {
    const author = ({ name, total, counts }: Author, rank: number) => {
      const most = Math.max(...counts);
      return html`<li>
        ${this.link({ view: 'log', q: `reverse(user(${JSON.stringify(`literal:${name}`)}))` }, name, 'name')}<span
          class="note end"
          >${total.toLocaleString()}</span
        >
        <svg
          class="chart spark"
          aria-hidden="true"
          viewBox="0 ${-most} ${counts.length} ${most}"
          preserveAspectRatio="none"
        >
          ${bars(counts, colorOf(rank))}
        </svg>
      </li>`;
    };
    return html`<h1>Activity</h1>
      ${whenReady(this.activity, (activity) => [
        damageNotice(activity),
        activity.months.length
          ? html`${this.renderChart(activity)}
              <section class="card">
                <header>${counted(activity.authors.length, 'author')}</header>
                <ul class="list">
                  ${activity.authors.slice(0, LISTED).map(author)}
                </ul>
              </section>`
          : html`<p class="note">${activity.error ? 'No changeset can be read.' : 'There are no changesets yet.'}</p>`,
      ])}`;
  }
}

define('hgwasm-activity', ActivityView);
