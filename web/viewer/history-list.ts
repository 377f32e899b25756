import { html, nothing } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { ChangesetSummary } from '../../src/index';
import { goWithout } from '../failures';
import { attribution, badges, headline } from './format';
import { drawLanes, ROW_HEIGHT } from './lanes';
import type { Site } from './site';
import { failure, View } from './view';

/** A published site stores the first page of this size as a file. */
export const PAGE_SIZE = 100;
const SPARE_ROWS = 4;
/** A shorter name in a route is not taken for the start of a hash. */
const SHORTEST_HASH = 6;

/** The whole history as one scrolling list, of which only the rows in sight exist. */
export class HistoryList extends View {
  /** What the pages are the result of. */
  private listed: { site: Site; search: string | undefined } | undefined;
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
    if (this.listed?.site === this.site && this.listed.search === this.route.q) return;
    this.listed = { site: this.site, search: this.route.q };
    this.pages = new Map();
    this.total = undefined;
    this.error = undefined;
    this.scrollTop = 0;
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

  /** Scrolls a nearby row just into sight, and a distant one to the middle. */
  private reveal(index: number): void {
    if (index < 0) return;
    const offset = index * ROW_HEIGHT - this.scrollTop;
    const lowestInSight = this.clientHeight - ROW_HEIGHT;
    if (Math.abs(offset) > 2 * this.clientHeight) this.scrollTop += offset - this.clientHeight / 2;
    else if (offset < 0) this.scrollTop += offset;
    else if (offset > lowestInSight) this.scrollTop += offset - lowestInSight;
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
    const { node, rev, graph, parents } = changeset;
    const { rev: selected, q } = this.route;
    const isSelected =
      selected === String(rev) || (!!selected && selected.length >= SHORTEST_HASH && node.startsWith(selected));
    const byline = `${rev} · ${attribution(changeset)}`;
    return html`
      <a
        class="row"
        .style=${`top:${index * ROW_HEIGHT}px`}
        href=${this.site.href({ view: 'changeset', rev: node, q })}
        aria-current=${isSelected ? 'true' : nothing}
      >
        ${graph ? drawLanes(graph, parents.length > 1) : nothing}
        <span class="text">
          <span class="title">${badges(changeset)}${headline(changeset)}</span>
          <span class="byline">${byline}</span>
        </span>
      </a>
    `;
  }

  private whyEmpty(): string {
    if (this.damage) return 'No changeset that can be read is in this list.';
    if (this.route.q) return 'No changeset matches. Try fewer words, or a revset.';
    return 'This repository has no changesets yet.';
  }

  override render() {
    if (this.error) return failure(this.error);
    if (this.total === 0) return html`<p class="waiting">${this.whyEmpty()}</p>`;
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

declare global {
  interface HTMLElementTagNameMap {
    'hgwasm-history-list': HistoryList;
  }
}
