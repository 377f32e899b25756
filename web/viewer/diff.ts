import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { FileDiff } from '../../src/index';
import { counted } from './format';
import { damageNotice, View, whenReady } from './view';

const FILES_PER_PAGE = 20;
/** The diff of a file with more bytes is read only on request. */
const LARGEST_UNASKED = 1_000_000;

function renderFileCount(total: number, error: string | undefined) {
  return html`${damageNotice({ error })}
    <p class="note">${total ? `${counted(total, 'file')} changed` : 'No file changed.'}</p>`;
}

/** A page of the files that differ, followed on request by the next. */
export class DiffView extends View {
  static override properties = { rev: {}, base: {}, offset: {}, isContinued: { state: true } };
  declare rev: string;
  declare base: string;
  declare offset: number | undefined;
  declare private isContinued: boolean;

  private readonly page = new Task(this, {
    args: () => [this.site, this.rev, this.base],
    task: () => {
      const { site, rev, base, offset } = this;
      this.isContinued = false;
      return site.repo.diff({
        rev,
        base,
        offset,
        limit: FILES_PER_PAGE,
        maxBytes: LARGEST_UNASKED,
        encoding: site.encoding,
      });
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
