import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { BriefFileLogEntry, Page } from '../../src/index';
import { changesetItem, counted } from './format';
import { PathView } from './path-view';
import { FILE_LOG_PAGE, readFileLog } from './readings';
import { damageNotice, whenReady } from './view';

export class FileHistoryView extends PathView {
  static override properties = { limit: { state: true } };
  declare private limit: number | undefined;

  private readonly entries = new Task(this, {
    args: () => [this.site, this.route.rev, this.path, this.limit],
    task: () => readFileLog(this.site, this.route, this.limit),
  });

  private renderEntry(entry: BriefFileLogEntry) {
    const { node: rev, path } = entry;
    const formerName = html`<span class="end note">${path === this.path ? nothing : `as ${path}`}</span>`;
    const changeLink = this.link({ view: 'sides', rev, path }, 'Change', 'small');
    const fileLink = this.link({ view: 'file', rev, path }, 'File', 'small');
    return changesetItem(entry, this.site.href({ view: 'changeset', rev }), [formerName, changeLink, fileLink]);
  }

  private renderEntries({ items, total, error }: Page<BriefFileLogEntry>) {
    const left = total - items.length;
    const showMore = () => {
      this.limit = items.length + FILE_LOG_PAGE;
    };
    return html`${damageNotice({ error })}
      <section class="card">
        <header>${counted(total, 'change')}</header>
        <ul class="list">
          ${items.map((entry) => this.renderEntry(entry))}
        </ul>
      </section>
      ${left > 0 ? html`<button @click=${showMore}>Show more (${left} left)</button>` : nothing}`;
  }

  override render() {
    return html`${this.fileHeading()}${whenReady(this.entries, (page) => this.renderEntries(page))}`;
  }
}
