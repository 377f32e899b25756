import { html, nothing } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { Plain } from './view';

/** Must match the height of `.line` in code.css. */
const ROW_HEIGHT = 20;
const BLOCK_ROWS = 60;

/**
 * Many rows of one height. They are drawn in blocks, each once it nears the screen, so a long list never stalls the
 * page.
 */
export class Rows extends Plain {
  static override properties = { count: {}, row: {}, target: {}, isFirst: {} };
  declare count: number;
  declare row: (index: number) => unknown;
  /** The row to scroll to, when it changes. */
  declare target: number | undefined;
  /** Draws the first block at once. At the top of a view, waiting for the observer would cost a frame. */
  declare isFirst: boolean;
  private readonly drawn = new Set<number>();
  private readonly watcher = new IntersectionObserver(
    (entries) => {
      const near = entries
        .filter(({ isIntersecting }) => isIntersecting)
        .map(({ target }) => [...this.children].indexOf(target));
      if (near.some((block) => !this.drawn.has(block))) this.requestUpdate();
      for (const block of near) this.drawn.add(block);
    },
    { rootMargin: '800px', scrollMargin: '800px' } as IntersectionObserverInit,
  );

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.watcher.disconnect();
  }

  override willUpdate(): void {
    if (this.target !== undefined) this.drawn.add(Math.floor(this.target / BLOCK_ROWS));
    if (this.isFirst) this.drawn.add(0);
  }

  override updated(changed: Map<string, unknown>): void {
    for (const block of this.children) this.watcher.observe(block);
    if (!changed.has('target') || this.target === undefined) return;
    const row = this.children[Math.floor(this.target / BLOCK_ROWS)]?.children[this.target % BLOCK_ROWS];
    // `scrollIntoView` would also scroll the page that embeds the viewer.
    const pane = this.closest('.pane');
    const offset = row && pane ? row.getBoundingClientRect().top - pane.getBoundingClientRect().top : 0;
    if (pane && (offset < 0 || offset > pane.clientHeight - ROW_HEIGHT))
      pane.scrollTop += offset - pane.clientHeight / 3;
  }

  override render() {
    return Array.from({ length: Math.ceil(this.count / BLOCK_ROWS) }, (_, block) => {
      const length = Math.min(BLOCK_ROWS, this.count - block * BLOCK_ROWS);
      const rows = () => Array.from({ length }, (__, at) => this.row(block * BLOCK_ROWS + at));
      return html`<div .style=${`min-height:${length * ROW_HEIGHT}px`}>
        ${this.drawn.has(block) ? guard([this.row], rows) : nothing}
      </div>`;
    });
  }
}
