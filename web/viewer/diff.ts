import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { FileDiff, Page } from '../../src/index';
import { counted } from './format';
import { FILES_PER_PAGE, readDiff, sidesToAsk } from './readings';
import { damageNotice, View, whenReady } from './view';

function renderFileCount(total: number, error: string | undefined) {
  return html`${damageNotice({ error })}
    <p class="note">${total ? `${counted(total, 'file')} changed` : 'No file changed.'}</p>`;
}

/** A page of the files that differ, followed on request by the next. */
export class DiffView extends View {
  static override properties = { rev: {}, base: {}, firstPage: {}, offset: {}, isContinued: { state: true } };
  declare rev: string;
  declare base: string;
  /** The owner asks for the first page along with its own queries. A later page has an `offset` instead. */
  declare firstPage: Promise<Page<FileDiff>> | undefined;
  declare offset: number | undefined;
  declare private isContinued: boolean;

  private readonly page = new Task(this, {
    args: () => [this.site, this.rev, this.base, this.firstPage],
    task: () => {
      const { site, route, rev, base, offset } = this;
      this.isContinued = false;
      return this.firstPage ?? readDiff(site, { ...sidesToAsk(route, rev, base), offset });
    },
  });

  private renderFile(diff: FileDiff, position: number) {
    const file = html`<hgwasm-file-diff
      class="card"
      .site=${this.site}
      .route=${this.route}
      .rev=${this.rev}
      .base=${this.base}
      .diff=${diff}
      .position=${position}
    ></hgwasm-file-diff>`;
    return keyed(diff, file);
  }

  /** The next page, if the reader asked for it or the route names a line beyond this page. Otherwise a button. */
  private renderRest(total: number) {
    const { site, route, rev, base, offset = 0 } = this;
    const next = offset + FILES_PER_PAGE;
    if (total <= next) return nothing;
    const linkedFile = Number(route.lines?.split(':')[0]);
    if (this.isContinued || linkedFile >= next)
      return html`<hgwasm-diff .site=${site} .route=${route} .rev=${rev} .base=${base} .offset=${next}></hgwasm-diff>`;
    const showMore = () => {
      this.isContinued = true;
    };
    return html`<button @click=${showMore}>Show more (${counted(total - next, 'file')} left)</button>`;
  }

  override render() {
    const { offset = 0 } = this;
    return whenReady(this.page, ({ items, total, error }) => {
      const files = items.map((diff, at) => this.renderFile(diff, offset + at));
      return html`${offset ? nothing : renderFileCount(total, error)} ${files} ${this.renderRest(total)}`;
    });
  }
}
