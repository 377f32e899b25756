import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { FileContent, Page, RepoQueries, TreeEntry } from '../../src/index';
import { hrefOf, type RepositoryRoute } from '../routes';
import { counted, formatSize } from './format';
import { View, whenReady } from './view';

const ENTRIES_PER_STEP = 500;
const CHARACTERS_PER_STEP = 100_000;

/** A folder's entries or a file's content, as of one changeset. */
export class FilesView extends View {
  static override properties = { repo: {}, route: {}, steps: { state: true } };
  declare repo: RepoQueries;
  declare route: RepositoryRoute;
  /** How many times the reader asked for more, plus one. */
  declare private steps: number;

  private readonly content = new Task(this, {
    args: () => [this.repo, this.route.view, this.route.rev, this.route.path],
    task: (): Promise<FileContent | Page<TreeEntry>> => {
      const { view, rev, path = '' } = this.route;
      this.steps = 1;
      return view === 'file' ? this.repo.file({ rev, path }) : this.repo.tree({ rev, path });
    },
  });

  private more(left: string) {
    return html`<button @click=${() => this.steps++}>Show more (${left} left)</button>`;
  }

  private renderFolder({ items, total }: Page<TreeEntry>) {
    const shown = items.slice(0, this.steps * ENTRIES_PER_STEP);
    const entry = ({ name, path, type }: TreeEntry) => html`
      <li>
        <a class=${type} href=${hrefOf({ ...this.route, view: type === 'directory' ? 'folder' : 'file', path })}
          >${name}${type === 'directory' ? '/' : ''}</a
        >
        ${type === 'executable' || type === 'symlink' ? html`<span class="note">${type}</span>` : nothing}
      </li>
    `;
    if (!total) return html`<p class="waiting">This changeset has no files.</p>`;
    return html`<ul class="tree">
        ${shown.map(entry)}
      </ul>
      ${total > shown.length ? this.more(counted(total - shown.length, 'item')) : nothing}`;
  }

  private download({ bytes, path }: FileContent): void {
    const href = URL.createObjectURL(new Blob([bytes], { type: 'application/octet-stream' }));
    Object.assign(document.createElement('a'), { href, download: path.split('/').at(-1) }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  private renderFile(file: FileContent) {
    const { text, size, type } = file;
    const shown = text?.slice(0, this.steps * CHARACTERS_PER_STEP).replace(/\n$/, '');
    const numbers = shown
      ?.split('\n')
      .map((_, index) => index + 1)
      .join('\n');
    const left = (text?.length ?? 0) - this.steps * CHARACTERS_PER_STEP;
    return html`
      <section class="file">
        <header>
          <span class="note"
            >${formatSize(size)}${type === 'file' ? '' : ` · ${type}`}${text === undefined ? ' · binary' : ''}</span
          >
          <button class="quiet" @click=${() => this.download(file)}>Download</button>
        </header>
        ${
          shown
            ? html`<div class="source" tabindex="0">
                <pre aria-hidden="true">${numbers}</pre>
                <pre>${shown}</pre>
              </div>`
            : nothing
        }
      </section>
      ${left > 0 ? this.more(formatSize(left)) : nothing}
    `;
  }

  override render() {
    const parts = this.route.path ? this.route.path.split('/') : [];
    const crumb = (label: string, depth: number) =>
      depth === parts.length
        ? html`<strong>${label}</strong>`
        : html`<a href=${hrefOf({ ...this.route, view: 'folder', path: parts.slice(0, depth).join('/') })}>${label}</a>
            / `;
    return html`
      <nav class="crumbs" aria-label="Path">${[this.route.name, ...parts].map(crumb)}</nav>
      ${whenReady(this.content, (content) => ('bytes' in content ? this.renderFile(content) : this.renderFolder(content)))}
    `;
  }
}

customElements.define('hgwasm-files', FilesView);
