import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { Hg, Progress, Source } from '../../src/index';
import { freeName, listRepositories, nameOf, removeRepository, rootOf } from '../library';
import { hrefOf } from '../routes';
import { counted, formatSize } from './format';
import { failure, View, whenReady } from './view';

const SAMPLE = 'sample';

/** Only some browsers let a page write to a folder. */
const picker = window as { showDirectoryPicker?: (options: { mode: string }) => Promise<FileSystemDirectoryHandle> };

export class HomeView extends View {
  static override properties = {
    hg: {},
    loading: { state: true },
    error: { state: true },
    notice: { state: true },
    isKept: { state: true },
  };
  declare hg: Hg;
  declare private loading: { name: string; controller: AbortController; progress?: Progress } | undefined;
  declare private error: unknown;
  declare private notice: string | undefined;
  /** Whether the browser promised not to evict the site's storage. */
  declare private isKept: boolean | undefined;

  private readonly stored = new Task(this, { args: () => [this.hg], task: () => listRepositories(this.hg) });

  override connectedCallback(): void {
    super.connectedCallback();
    void navigator.storage?.persisted().then((isKept) => (this.isKept = isKept));
  }

  async load(source: Source): Promise<void> {
    if (this.loading) return;
    const loading = (this.loading = {
      name: freeName(source, this.stored.value ?? []),
      controller: new AbortController(),
    });
    this.error = undefined;
    try {
      const onProgress = (progress: Progress) => (this.loading &&= { ...loading, progress });
      const { repositories } = await this.hg.load(source, rootOf(loading.name), {
        signal: loading.controller.signal,
        onProgress,
      });
      void navigator.storage?.persist().then((isKept) => (this.isKept = isKept));
      if (repositories.includes(rootOf(loading.name)))
        location.hash = hrefOf({ name: nameOf(repositories[0]!), view: 'history' });
    } catch (error) {
      if (!loading.controller.signal.aborted) this.error = error;
    }
    this.loading = undefined;
    await this.stored.run();
  }

  private async pick(event: Event): Promise<void> {
    const input = event.target as HTMLInputElement;
    if (input.files?.length) await this.load(input.files);
    input.value = '';
  }

  private async openSample(): Promise<void> {
    if (this.stored.value?.includes(SAMPLE)) location.hash = hrefOf({ name: SAMPLE, view: 'history' });
    else await this.load(new URL(`${SAMPLE}.zip`, document.baseURI));
  }

  private async act(action: () => Promise<void>): Promise<void> {
    this.notice = undefined;
    this.error = await action().catch((error: unknown) => error);
    await this.stored.run();
  }

  private async download(name: string): Promise<void> {
    const link = Object.assign(document.createElement('a'), {
      href: URL.createObjectURL(await this.hg.save(rootOf(name))),
      download: `${name.split('/').at(-1)}.zip`,
    });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }

  private async writeBack(name: string): Promise<void> {
    const folder = await picker.showDirectoryPicker!({ mode: 'readwrite' }).catch((error: Error) =>
      error.name === 'AbortError' ? undefined : Promise.reject(error),
    );
    if (!folder) return;
    const onProgress = ({ done, total }: Progress) => (this.notice = `Writing file ${done + 1} of ${total}…`);
    const { written, removed, skipped } = await this.hg
      .saveTo(rootOf(name), folder, { onProgress })
      .finally(() => (this.notice = undefined));
    this.notice = `Wrote ${counted(written.length, 'file')} to ${folder.name}, and removed ${removed.length}.`;
    if (skipped.length)
      this.notice += ` A browser cannot write symlinks or executable bits, so check: ${skipped.join(', ')}`;
  }

  private async forget(name: string): Promise<void> {
    if (confirm(`Delete ${name} from this browser? The folder or archive that it came from is not touched.`))
      await removeRepository(this.hg, name);
  }

  private renderLoading({ name, controller, progress }: NonNullable<typeof this.loading>) {
    const amount = (count: number) => (progress?.unit === 'bytes' ? formatSize(count) : counted(count, 'file'));
    return html`
      <h2>Loading ${name}</h2>
      <progress
        aria-label="Loading"
        max=${progress?.total ?? 1}
        value=${progress?.total ? progress.done : nothing}
      ></progress>
      <p role="status">
        ${progress ? `${amount(progress.done)}${progress.total ? ` of ${amount(progress.total)}` : ''}` : 'Starting…'}
      </p>
      <button @click=${() => controller.abort()}>Cancel</button>
    `;
  }

  private renderChoices() {
    return html`
      <h2>Drop a repository here</h2>
      <p>A folder with <code>.hg</code> in it, a bundle, or a zip, tar, tar.gz or tar.bz2 archive.</p>
      <div class="actions">
        <label class="button primary"
          >Choose a folder<input type="file" webkitdirectory @change=${(event: Event) => this.pick(event)}
        /></label>
        <label class="button"
          >Choose an archive<input type="file" @change=${(event: Event) => this.pick(event)}
        /></label>
        <button @click=${() => this.openSample()}>Open the sample</button>
      </div>
    `;
  }

  private renderStored(names: string[]) {
    const row = (name: string) => html`
      <li>
        <a href=${hrefOf({ name, view: 'history' })}>${name}</a>
        <button class="quiet" aria-label="Download ${name}" @click=${() => this.act(() => this.download(name))}>
          Download
        </button>
        ${picker.showDirectoryPicker ? html`<button class="quiet" aria-label="Write to folder: ${name}" @click=${() => this.act(() => this.writeBack(name))}>Write to folder</button>` : nothing}
        <button class="quiet" aria-label="Delete ${name}" @click=${() => this.act(() => this.forget(name))}>
          Delete
        </button>
      </li>
    `;
    if (!names.length) return nothing;
    return html`
      <h2>In this browser</h2>
      <ul class="stored">
        ${names.map(row)}
      </ul>
      <p class="note">
        ${this.isKept ? 'The browser keeps these until you delete them.' : 'The browser may clear these when it runs low on space, so keep your own copy.'}
      </p>
    `;
  }

  override render() {
    return html`
      <h1>Mercurial, entirely in your browser</h1>
      <p class="lead">
        Read a repository’s history, diffs and files. Nothing is uploaded: it all stays on this device.
      </p>
      <section class="drop-zone">${this.loading ? this.renderLoading(this.loading) : this.renderChoices()}</section>
      ${this.error ? failure(this.error) : nothing} ${this.notice ? html`<p role="status">${this.notice}</p>` : nothing}
      ${whenReady(this.stored, (names) => this.renderStored(names))}
    `;
  }
}

customElements.define('hgwasm-home', HomeView);
