import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { Hg, LoadOptions, Progress, Prompt, Source } from '../../src/index';
import { goWithout } from '../failures';
import { saveFile } from '../viewer/site';
import { define, failure, fieldsOf, Plain, storageWarning, whenReady } from '../viewer/view';
import {
  addressOf,
  cloneRepository,
  freeName,
  listRepositories,
  removeRepository,
  renameRepository,
  rootOf,
} from './library';
import { counted, formatSize } from '../viewer/format';

const SAMPLE = 'sample';

/** Only some browsers let a page write to a folder. */
const picker = window as { showDirectoryPicker?: (options: { mode: string }) => Promise<FileSystemDirectoryHandle> };

class HomeView extends Plain {
  static override properties = {
    hg: {},
    loading: { state: true },
    error: { state: true },
    notice: { state: true },
    question: { state: true },
    isKept: { state: true },
  };
  declare hg: Hg;
  declare private loading: { name: string; controller: AbortController; progress?: Progress } | undefined;
  declare private question: (Prompt & { answer: (text: string) => void }) | undefined;
  declare private error: unknown;
  declare private notice: string | undefined;
  /** Whether the browser promised not to evict the site's storage. */
  declare private isKept: boolean | undefined;

  private readonly stored = new Task(this, {
    args: () => [this.hg],
    task: async () => ({ names: await listRepositories(this.hg), space: await navigator.storage?.estimate() }),
  });

  override connectedCallback(): void {
    super.connectedCallback();
    void navigator.storage?.persisted().then((isKept) => (this.isKept = isKept), goWithout('lasting storage'));
  }

  refresh(): void {
    void this.stored.run();
  }

  /** `bring` resolves to the roots of the repositories that it stored. */
  private async add(name: string, bring: (options: LoadOptions) => Promise<string[]>): Promise<void> {
    if (this.loading) return;
    const loading = (this.loading = { name, controller: new AbortController() });
    this.error = undefined;
    try {
      const onProgress = (progress: Progress) => (this.loading &&= { ...loading, progress });
      const roots = await bring({ signal: loading.controller.signal, onProgress });
      void navigator.storage?.persist().then((isKept) => (this.isKept = isKept), goWithout('lasting storage'));
      if (roots.includes(rootOf(name))) location.hash = `${addressOf(name)}log`;
    } catch (error) {
      if (!loading.controller.signal.aborted) this.error = error;
    }
    [this.loading, this.question] = [undefined, undefined];
    await this.stored.run();
  }

  private get names(): string[] {
    return this.stored.value?.names ?? [];
  }

  load(source: Source): Promise<void> {
    const name = freeName(source, this.names);
    return this.add(name, async (options) => (await this.hg.load(source, rootOf(name), options)).repositories);
  }

  private clone(url: string): Promise<void> {
    const name = freeName(new URL(url), this.names);
    const onPrompt = (prompt: Prompt) =>
      new Promise<string>((answer) => (this.question = { ...prompt, answer })).finally(
        () => (this.question = undefined),
      );
    return this.add(name, (options) =>
      cloneRepository(this.hg, url, name, { ...options, onPrompt }).then(() => [rootOf(name)]),
    );
  }

  private async rename(name: string): Promise<void> {
    const wanted = prompt(`A new name for ${name}`, name)?.trim();
    if (wanted && wanted !== name) await renameRepository(this.hg, name, wanted);
  }

  private async pick(event: Event): Promise<void> {
    const input = event.target as HTMLInputElement;
    if (input.files?.length) await this.load(input.files);
    input.value = '';
  }

  private async openSample(): Promise<void> {
    if (this.names.includes(SAMPLE)) location.hash = `${addressOf(SAMPLE)}log`;
    else await this.load(new URL(`${SAMPLE}.zip`, document.baseURI));
  }

  private async act(action: () => Promise<void>): Promise<void> {
    this.notice = undefined;
    this.error = await action().catch((error: unknown) => error);
    await this.stored.run();
  }

  private async download(name: string): Promise<void> {
    saveFile(await this.hg.save(rootOf(name)), `${name.split('/').at(-1)}.zip`);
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
    const amount = (count: number) =>
      progress?.unit === 'bytes' ? formatSize(count) : `${count.toLocaleString()} ${progress?.unit}`;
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
      ${this.question ? html`<form class="actions" @submit=${(event: SubmitEvent) => this.question!.answer(fieldsOf(event).answer!)}><label>${this.question.message} ${keyed(this.question, html`<input name="answer" type=${this.question.isSecret ? 'password' : 'text'} autofocus />`)}</label><button class="primary">Go on</button></form>` : nothing}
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
      <form class="actions" @submit=${(event: SubmitEvent) => this.clone(fieldsOf(event).url!)}>
        <input
          name="url"
          type="url"
          required
          aria-label="The address to clone"
          placeholder="https://example.com/repository"
        /><button>Clone</button>
      </form>
    `;
  }

  private renderStored(names: string[], space: StorageEstimate | undefined) {
    const row = (name: string) => html`
      <li>
        <a href=${addressOf(name)}>${name}</a>
        <button class="quiet" aria-label="Rename ${name}" @click=${() => this.act(() => this.rename(name))}>
          Rename
        </button>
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
        ${space?.usage ? `${formatSize(space.usage)} used, of ${formatSize(space.quota ?? 0)}.` : nothing}
        ${this.isKept ? 'The browser keeps these until you delete them.' : 'The browser may clear these when it runs low on space, so keep your own copy.'}
      </p>
    `;
  }

  override render() {
    return html`
      <img src="./icon.svg" alt="hgwasm" width="56" height="56" />
      <h1>Mercurial, entirely in your browser</h1>
      <p class="lead">
        Read a repository’s history, diffs and files. Nothing is uploaded: it all stays on this device.
      </p>
      ${storageWarning(this.hg)}
      <section class="drop-zone">${this.loading ? this.renderLoading(this.loading) : this.renderChoices()}</section>
      <p>New to Mercurial? <a href="#/playground">Learn it in the playground.</a></p>
      ${this.error ? failure(this.error) : nothing} ${this.notice ? html`<p role="status">${this.notice}</p>` : nothing}
      ${whenReady(this.stored, ({ names, space }) => this.renderStored(names, space))}
    `;
  }
}

define('hgwasm-home', HomeView);

declare global {
  interface HTMLElementTagNameMap {
    'hgwasm-home': HomeView;
  }
}
