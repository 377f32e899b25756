import { html, nothing, type PropertyValues } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { goWithout } from '../failures';
import { attribution, badges, headline } from './format';
import { drawLanes, ROW_HEIGHT } from './lanes';
import { type Listing, openListing, type Row } from './listings';
import type { Site } from './site';
import { renderSearchBar } from './stepped-search';
import { failure, View } from './view';

const SPARE_ROWS = 4;

/** The whole history, or what a search finds, as one scrolling list of which only the rows in sight exist. */
export class HistoryList extends View {
  private listing!: Listing;
  /** What the listing is the result of. */
  private listed: { site: Site; search: string | undefined } | undefined;
  /** The changesets whose place was last asked for, and that was last brought into sight. */
  private sought: string | undefined;
  private revealed: string | undefined;
  /** Where the last step went, until the route follows. A second key may come before that. */
  private steppedTo: string | undefined;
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
    this.listing?.search?.stop();
  }

  override willUpdate(changed: PropertyValues): void {
    if (changed.has('route')) this.steppedTo = undefined;
    if (this.listed?.site === this.site && this.listed.search === this.route.q) return;
    this.listed = { site: this.site, search: this.route.q };
    this.listing?.search?.stop();
    this.listing = openListing(this.site.repo, this.route.q, () => this.requestUpdate());
    this.sought = undefined;
    this.revealed = undefined;
    this.scrollTop = 0;
  }

  override updated(): void {
    if (!this.isConnected) return;
    this.dispatchEvent(new CustomEvent('listed', { detail: { error: this.listing.damage } }));
    // A narrow viewer hides the list beside a changeset.
    if (this.route.view === 'changeset' && !this.clientHeight) return;
    this.revealChosen();
    this.listing.show(...this.rangeInSight());
  }

  /** The index of the changeset that the route names, or -1. */
  private get chosen(): number {
    const { rev } = this.route;
    return rev === undefined ? -1 : this.listing.find(rev);
  }

  private revealChosen(): void {
    const { rev } = this.route;
    if (rev === undefined || rev === this.revealed) return;
    const { chosen } = this;
    if (chosen >= 0) {
      this.revealed = rev;
      this.reveal(chosen);
    } else if (rev !== this.sought) {
      this.sought = rev;
      this.listing.locate(rev).catch(goWithout('scrolling to the chosen changeset'));
    }
  }

  /** Scrolls a nearby row just into sight, and a distant one to the middle. */
  private reveal(index: number): void {
    const { scrollTop } = this;
    const height = this.clientHeight - (this.querySelector('.searching')?.clientHeight ?? 0);
    const offset = index * ROW_HEIGHT - scrollTop;
    const lowestInSight = height - ROW_HEIGHT;
    if (Math.abs(offset) > 2 * height) this.scrollTop += offset - height / 2;
    else if (offset < 0) this.scrollTop += offset;
    else if (offset > lowestInSight) this.scrollTop += offset - lowestInSight;
    // The scroll event would come a frame later.
    if (this.scrollTop !== scrollTop) this.requestUpdate();
  }

  /** Selects the changeset some rows down. */
  async step(rows: number): Promise<void> {
    const { route, listing, steppedTo: from = route.rev } = this;
    const index = (from ? await listing.locate(from) : -1) + rows;
    const next = index < 0 ? undefined : await listing.reach(index);
    // The reader may have gone elsewhere while the row was read.
    if (!next || route !== this.route || !this.isConnected) return;
    this.steppedTo = next.node;
    this.site.go({ view: 'changeset', rev: next.node, q: route.q });
  }

  /** The changesets that one step leads to, as far as their rows have been read. */
  neighbours(): Row[] {
    const { chosen } = this;
    return [chosen + 1, chosen - 1].flatMap((index) => this.listing.at(index) ?? []);
  }

  /** The end is exclusive, and may lie past the last row. */
  private rangeInSight(): [first: number, end: number] {
    const first = Math.max(Math.floor(this.scrollTop / ROW_HEIGHT) - SPARE_ROWS, 0);
    return [first, first + Math.ceil(this.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS];
  }

  private renderRow(changeset: Row, index: number, isChosen: boolean) {
    const { node, rev, graph, parents = [] } = changeset;
    const byline = `${rev} · ${attribution(changeset)}`;
    return html`
      <a
        class="row"
        .style=${`top:${index * ROW_HEIGHT}px`}
        href=${this.site.href({ view: 'changeset', rev: node, q: this.route.q })}
        aria-current=${isChosen ? 'true' : nothing}
      >
        ${graph ? drawLanes(graph, parents.length > 1) : nothing}
        <span class="text">
          <span class="title">${badges(changeset)}${headline(changeset)}</span>
          <span class="byline">${byline}</span>
        </span>
      </a>
    `;
  }

  private renderRows() {
    const { listing, chosen } = this;
    const [first, end] = this.rangeInSight();
    const indexes = Array.from({ length: end - first }, (_, at) => first + at).filter((index) => listing.at(index));
    return html`<nav aria-label="History" .style=${`height:${listing.count * ROW_HEIGHT}px`}>
      ${repeat(
        indexes,
        (index) => index,
        (index) => this.renderRow(listing.at(index)!, index, index === chosen),
      )}
    </nav>`;
  }

  private whyEmpty(): string {
    if (this.listing.damage) return 'No changeset that can be read is in this list.';
    if (this.route.q) return 'No changeset matches. Try fewer words, or a revset.';
    return 'This repository has no changesets yet.';
  }

  override render() {
    const { error, search, count, isComplete } = this.listing;
    if (error && !search) return failure(error);
    if (isComplete && !count) return html`<p class="waiting">${this.whyEmpty()}</p>`;
    return html`${search ? renderSearchBar(search, 'changeset') : nothing}${this.renderRows()}`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    'hgwasm-history-list': HistoryList;
  }
}
