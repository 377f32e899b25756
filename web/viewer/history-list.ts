import { html, nothing, svg } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { ChangesetSummary, GraphLine, GraphRow } from '../../src/index';
import { goWithout } from '../failures';
import { badges, formatDay, headline, personOf } from './format';
import { Site } from './site';
import { define, failure, View } from './view';

/** As in the style sheet. */
const ROW_HEIGHT = 48;
const LANE_WIDTH = 14;
const MOST_LANES = 12;
const COLORS = 6;
/** A published site has the first page ready. */
export const PAGE_SIZE = 100;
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
class HistoryList extends View {
  private listed: [Site, string | undefined] | undefined;
  /** The changeset that was last brought into sight. */
  private revealed: string | undefined;
  private pages = new Map<number, ChangesetSummary[]>();
  private total: number | undefined;
  private error: unknown;
  /** Why the list may lack changesets. */
  private damage: string | undefined;
  private isFetching = false;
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

  override willUpdate(): void {
    if (this.listed?.[0] === this.site && this.listed[1] === this.route.q) return;
    [this.listed, this.pages, this.total, this.error, this.scrollTop] = [
      [this.site, this.route.q],
      new Map(),
      undefined,
      undefined,
      0,
    ];
  }

  override updated(): void {
    const { rev } = this.route;
    if (this.total === undefined || rev === undefined || rev === this.revealed) return;
    this.revealed = rev;
    void this.indexOf(rev).then((index) => this.reveal(index), goWithout('scrolling to the chosen changeset'));
  }

  /** Negative if it is not in the list, or not known to be. */
  private async indexOf(name: string): Promise<number> {
    for (const [page, items] of this.pages) {
      const at = items.findIndex(({ node }) => node === name);
      if (at >= 0) return page * PAGE_SIZE + at;
    }
    const { rev } = await this.site.repo.changeset(name);
    return this.route.q ? -1 : (await this.site.repo.log({ revs: `${rev}:`, limit: 0 })).total - 1;
  }

  private reveal(index: number): void {
    const offset = index * ROW_HEIGHT - this.scrollTop;
    if (index < 0 || (offset >= 0 && offset <= this.clientHeight - ROW_HEIGHT)) return;
    this.scrollTop +=
      offset -
      (Math.abs(offset) > 2 * this.clientHeight
        ? this.clientHeight / 2
        : offset < 0
          ? 0
          : this.clientHeight - ROW_HEIGHT);
  }

  /** Selects the changeset some rows down. */
  async step(rows: number): Promise<void> {
    const { rev, q } = this.route;
    const index = (rev ? await this.indexOf(rev) : -1) + rows;
    if (index < 0 || index >= (this.total ?? 0)) return;
    const [next] = (await this.site.repo.log({ offset: index, limit: 1, search: q })).items;
    this.site.go({ view: 'changeset', rev: next!.node, q });
  }

  private async fetchPage(page: number): Promise<void> {
    const { pages } = this;
    this.isFetching = true;
    try {
      const { items, total, error } = await this.site.repo.log({
        offset: page * PAGE_SIZE,
        limit: PAGE_SIZE,
        ...(this.route.q ? { search: this.route.q } : { graph: true }),
      });
      pages.set(page, items);
      if (pages === this.pages) {
        this.total = total;
        this.damage = error;
        this.dispatchEvent(new CustomEvent('listed', { detail: { error } }));
      }
    } catch (error) {
      if (pages === this.pages) this.error = error;
    }
    this.isFetching = false;
    this.requestUpdate();
  }

  private changesetAt(index: number): ChangesetSummary | undefined {
    const page = Math.floor(index / PAGE_SIZE);
    // A fast scroll would otherwise queue a query for every page that it passes.
    if (!this.pages.has(page) && !this.isFetching) void this.fetchPage(page);
    return this.pages.get(page)?.[index % PAGE_SIZE];
  }

  private renderRow(changeset: ChangesetSummary, index: number) {
    const { node, rev, user, date, graph, parents, error } = changeset;
    const { rev: selected, q } = this.route;
    const isSelected = selected === String(rev) || (!!selected && selected.length > 5 && node.startsWith(selected));
    return html`
      <a
        class="row"
        .style=${`top:${index * ROW_HEIGHT}px`}
        href=${this.site.href({ view: 'changeset', rev: node, q })}
        aria-current=${isSelected ? 'true' : nothing}
      >
        ${graph ? drawGraph(graph, parents.length > 1) : nothing}
        <span class="text">
          <span class="title">${badges(changeset)}${headline(changeset)}</span>
          <span class="byline">${error ? `${rev} · ${error}` : `${rev} · ${personOf(user)} · ${formatDay(date)}`}</span>
        </span>
      </a>
    `;
  }

  override render() {
    if (this.error) return failure(this.error);
    if (this.total === 0 && this.damage)
      return html`<p class="waiting">No changeset that can be read is in this list.</p>`;
    if (this.total === 0)
      return html`<p class="waiting">
        ${this.route.q ? 'No changeset matches. Try fewer words, or a revset.' : 'This repository has no changesets yet.'}
      </p>`;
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

define('hgwasm-history-list', HistoryList);

declare global {
  interface HTMLElementTagNameMap {
    'hgwasm-history-list': HistoryList;
  }
}
