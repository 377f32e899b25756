import { html, nothing, type PropertyValues, svg } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { ChangesetSummary, GraphLine, GraphRow, RepoQueries } from '../../src/index';
import { hrefOf } from '../routes';
import { badges, formatDay, headline, personOf } from './format';
import { failure, View } from './view';

/** As in the style sheet. */
const ROW_HEIGHT = 48;
const LANE_WIDTH = 14;
const MOST_LANES = 12;
const COLORS = 6;
const PAGE_SIZE = 100;
const SPARE_ROWS = 4;

function drawGraph({ lane, color, above, below }: GraphRow, isMerge: boolean) {
  const x = (at: number) => (Math.min(at, MOST_LANES) + 1) * LANE_WIDTH;
  const middle = ROW_HEIGHT / 2;
  // A line runs from one row's middle to the next one's, so each row shows half of it.
  const curve =
    (top: number) =>
    ({ from, to, color: own }: GraphLine) =>
      svg`<path class="lane-${own % COLORS}" d="M${x(from)} ${top}C${x(from)} ${top + middle} ${x(to)} ${top + middle} ${x(to)} ${top + ROW_HEIGHT}"/>`;
  const widest = Math.max(lane, ...[...above, ...below].flatMap(({ from, to }) => [from, to]));
  return html`<svg width=${x(widest) + LANE_WIDTH * 0.75} height=${ROW_HEIGHT} aria-hidden="true">
    ${above.map(curve(-middle))}${below.map(curve(middle))}
    <circle class="lane-${color % COLORS} ${isMerge ? 'merge' : ''}" cx=${x(lane)} cy=${middle} r="4"></circle>
  </svg>`;
}

/** The whole history as one scrolling list, of which only the rows in sight exist. */
export class HistoryList extends View {
  static override properties = { repo: {}, name: {}, selected: {} };
  declare repo: RepoQueries;
  declare name: string;
  declare selected: string | undefined;
  private pages = new Map<number, ChangesetSummary[]>();
  private total: number | undefined;
  private error: unknown;
  private readonly sizeWatcher = new ResizeObserver(() => this.requestUpdate());

  constructor() {
    super();
    this.addEventListener('scroll', () => this.requestUpdate(), { passive: true });
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.sizeWatcher.observe(this);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.sizeWatcher.disconnect();
  }

  override willUpdate(changed: PropertyValues): void {
    if (changed.has('repo')) [this.pages, this.total, this.error] = [new Map(), undefined, undefined];
  }

  private async fetchPage(page: number): Promise<void> {
    const { pages } = this;
    pages.set(page, []);
    try {
      const { items, total } = await this.repo.log({ offset: page * PAGE_SIZE, limit: PAGE_SIZE, graph: true });
      pages.set(page, items);
      if (pages === this.pages) this.total = total;
    } catch (error) {
      if (pages === this.pages) this.error = error;
    }
    this.requestUpdate();
  }

  private changesetAt(index: number): ChangesetSummary | undefined {
    const page = Math.floor(index / PAGE_SIZE);
    if (!this.pages.has(page)) void this.fetchPage(page);
    return this.pages.get(page)![index % PAGE_SIZE];
  }

  private renderRow(changeset: ChangesetSummary, index: number) {
    const { node, rev, user, date, graph, parents, error } = changeset;
    const isSelected = this.selected === undefined ? index === 0 : node.startsWith(this.selected);
    return html`
      <a
        class="row"
        .style=${`top:${index * ROW_HEIGHT}px`}
        href=${hrefOf({ name: this.name, view: 'changeset', rev: node })}
        aria-current=${isSelected ? 'true' : nothing}
      >
        ${drawGraph(graph!, parents.length > 1)}
        <span class="text">
          <span class="title">${badges(changeset)}${headline(changeset)}</span>
          <span class="byline">${error ? `${rev} · ${error}` : `${rev} · ${personOf(user)} · ${formatDay(date)}`}</span>
        </span>
      </a>
    `;
  }

  override render() {
    if (this.error) return failure(this.error);
    if (this.total === 0) return html`<p class="waiting">This repository has no changesets yet.</p>`;
    const first = Math.max(Math.floor(this.scrollTop / ROW_HEIGHT) - SPARE_ROWS, 0);
    const end = Math.min(first + Math.ceil(this.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS, this.total ?? 1);
    const rows = Array.from({ length: Math.max(end - first, 0) }, (_, at) => ({
      index: first + at,
      changeset: this.changesetAt(first + at),
    }));
    return html`<nav aria-label="History" .style=${`height:${(this.total ?? 0) * ROW_HEIGHT}px`}>
      ${repeat(
        rows,
        ({ index }) => index,
        ({ index, changeset }) => changeset && this.renderRow(changeset, index),
      )}
    </nav>`;
  }
}

customElements.define('hgwasm-history-list', HistoryList);
