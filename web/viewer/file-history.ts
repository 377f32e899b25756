import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { FileLogEntry } from '../../src/index';
import { changesetItem, counted } from './format';
import { PathView } from './path-view';
import { damageNotice, define, whenReady } from './view';

const STEP = 100;

class FileHistoryView extends PathView {
  static override properties = { limit: { state: true } };
  declare private limit: number | undefined;

  private readonly entries = new Task(this, {
    args: () => [this.site, this.route.rev, this.path, this.limit],
    task: () => this.site.repo.fileLog({ rev: this.route.rev, path: this.path, limit: this.limit ?? STEP }),
  });

  override render() {
    const item = (entry: FileLogEntry) => {
      const { node: rev, path } = entry;
      const tools = html`<span class="end note">${path === this.path ? nothing : `as ${path}`}</span
        >${this.link({ view: 'sides', rev, path }, 'Change', 'small')}${this.link({ view: 'file', rev, path }, 'File', 'small')}`;
      return changesetItem(entry, this.site.href({ view: 'changeset', rev }), tools);
    };
    return html`${this.fileHeading()}${whenReady(
      this.entries,
      ({ items, total, error }) =>
        html`${damageNotice({ error })}
          <section class="card">
            <header>${counted(total, 'change')}</header>
            <ul class="list">
              ${items.map(item)}
            </ul>
          </section>
          ${total > items.length ? html`<button @click=${() => (this.limit = items.length + STEP)}>Show more (${total - items.length} left)</button>` : nothing}`,
    )}`;
  }
}

define('hgwasm-file-history', FileHistoryView);
