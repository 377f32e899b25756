import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { counted } from './format';
import { damageNotice, define, View, whenReady } from './view';
import './file-diff';

const FILES_PER_PAGE = 20;
const LARGEST_UNASKED = 1_000_000;

/** A page of the files that differ, followed on request by the next. */
class DiffView extends View {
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

  override render() {
    const { site, route, rev, base, offset = 0 } = this;
    const next = offset + FILES_PER_PAGE;
    const isContinued = this.isContinued || Number(route.lines?.split(':')[0]) >= next;
    return whenReady(
      this.page,
      ({ items, total, error }) => html`
        ${offset ? nothing : damageNotice({ error })}
        ${offset ? nothing : html`<p class="note">${total ? `${counted(total, 'file')} changed` : 'No file changed.'}</p>`}
        ${items.map((diff, at) => keyed(diff, html`<hgwasm-file-diff class="card" .site=${site} .route=${route} .rev=${rev} .base=${base} .diff=${diff} .position=${offset + at}></hgwasm-file-diff>`))}
        ${
          total <= next
            ? nothing
            : isContinued
              ? html`<hgwasm-diff
                  .site=${site}
                  .route=${route}
                  .rev=${rev}
                  .base=${base}
                  .offset=${next}
                ></hgwasm-diff>`
              : html`<button @click=${() => (this.isContinued = true)}>
                  Show more (${counted(total - next, 'file')} left)
                </button>`
        }
      `,
    );
  }
}

define('hgwasm-diff', DiffView);
