import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { FileLogEntry, Page } from '../../src/index';
import { changesetItem, counted } from './format';
import { PathView } from './path-view';
import { damageNotice, whenReady } from './view';

const STEP = 100;

export class FileHistoryView extends PathView {
  static override properties = { limit: { state: true } };
  declare private limit: number | undefined;

  private readonly entries = new Task(this, {
    args: () => [this.site, this.route.rev, this.path, this.limit],
    task: () => this.site.repo.fileLog({ rev: this.route.rev, path: this.path, limit: this.limit ?? STEP }),
  });

  private renderEntry(entry: FileLogEntry) {
    const { node: rev, path } = entry;
    const formerName = html`<span class="end note">${path === this.path ? nothing : `as ${path}`}</span>`;
    const changeLink = this.link({ view: 'sides', rev, path }, 'Change', 'small');
    const fileLink = this.link({ view: 'file', rev, path }, 'File', 'small');
    return changesetItem(entry, this.site.href({ view: 'changeset', rev }), [formerName, changeLink, fileLink]);
  }

  private renderEntries({ items, total, error }: Page<FileLogEntry>) {
    const left = total - items.length;
    const showMore = () => {
      this.limit = items.length + STEP;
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
