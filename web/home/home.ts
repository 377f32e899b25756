import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { Hg, LoadOptions, Progress, Prompt, Source } from '../../src/index';
import { goWithout } from '../failures';
import { counted, formatSize } from '../viewer/format';
import { saveFile } from '../viewer/site';
import { failure, fieldsOf, Plain, storageWarning, whenReady } from '../viewer/view';
import {
  addressOf,
  cloneRepository,
  freeName,
  listRepositories,
  removeRepository,
  renameRepository,
  rootOf,
} from './library';
import { type Loading, type Question, renderLoading } from './progress';

const SAMPLE = 'sample';

/** Only some browsers let a page write to a folder. */
const picker = window as { showDirectoryPicker?: (options: { mode: string }) => Promise<FileSystemDirectoryHandle> };

/** The app's first page, which loads repositories and lists the stored ones. */
export class HomeView extends Plain {
  static override properties = {
    hg: {},
    loading: { state: true },
    error: { state: true },
    notice: { state: true },
    question: { state: true },
    isKept: { state: true },
  };
  declare hg: Hg;
  declare private loading: Loading | undefined;
  declare private question: Question | undefined;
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
    this.noteWhetherKept(navigator.storage?.persisted());
  }

  /** The answer is missing on an insecure origin, which has no `navigator.storage`. */
  private noteWhetherKept(answer: Promise<boolean> | undefined): void {
    void answer?.then((isKept) => {
      this.isKept = isKept;
    }, goWithout('lasting storage'));
  }

  refresh(): void {
    void this.stored.run();
  }

  /** `bring` resolves to the roots of the repositories that it stored. */
  private async add(name: string, bring: (options: LoadOptions) => Promise<string[]>): Promise<void> {
    if (this.loading) return;
    const loading = { name, controller: new AbortController() };
    this.loading = loading;
    this.error = undefined;
    const onProgress = (progress: Progress) => {
      if (this.loading) this.loading = { ...loading, progress };
    };
    try {
      const roots = await bring({ signal: loading.controller.signal, onProgress });
      this.noteWhetherKept(navigator.storage?.persist());
      if (roots.includes(rootOf(name))) location.hash = `${addressOf(name)}log`;
    } catch (error) {
      if (!loading.controller.signal.aborted) this.error = error;
    }
    this.loading = undefined;
    this.question = undefined;
    await this.stored.run();
  }

  private get names(): string[] {
    return this.stored.value?.names ?? [];
  }

  load(source: Source): Promise<void> {
    const name = freeName(source, this.names);
    return this.add(name, async (options) => (await this.hg.load(source, rootOf(name), options)).repositories);
  }

  private async ask(prompt: Prompt): Promise<string> {
    const text = await new Promise<string>((answer) => {
      this.question = { ...prompt, answer };
    });
    this.question = undefined;
    return text;
  }

  private clone(url: string): Promise<void> {
    const name = freeName(new URL(url), this.names);
    return this.add(name, async (options) => {
      await cloneRepository(this.hg, url, name, { ...options, onPrompt: (prompt) => this.ask(prompt) });
      return [rootOf(name)];
    });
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
    const onProgress = ({ done, total }: Progress) => {
      this.notice = `Writing file ${done + 1} of ${total}…`;
    };
    const { written, removed, skipped } = await this.hg.saveTo(rootOf(name), folder, { onProgress }).finally(() => {
      this.notice = undefined;
    });
    this.notice = `Wrote ${counted(written.length, 'file')} to ${folder.name}, and removed ${removed.length}.`;
    if (skipped.length)
      this.notice += ` A browser cannot write symlinks or executable bits, so check: ${skipped.join(', ')}`;
  }

  private async forget(name: string): Promise<void> {
    if (confirm(`Delete ${name} from this browser? The folder or archive that it came from is not touched.`))
      await removeRepository(this.hg, name);
  }

  private renderCloneForm() {
    const submit = (event: SubmitEvent) => this.clone(fieldsOf(event).url!);
    const example = 'https://example.com/repository';
    const field = html`<input
      name="url"
      type="url"
      required
      aria-label="The address to clone"
      placeholder=${example}
    />`;
    return html`<form class="actions" @submit=${submit}>${field}<button>Clone</button></form>`;
  }

  private renderChoices() {
    const pick = (event: Event) => this.pick(event);
    return html`
      <h2>Drop a repository here</h2>
      <p>A folder with <code>.hg</code> in it, a bundle, or a zip, tar, tar.gz or tar.bz2 archive.</p>
      <div class="actions">
        <label class="button primary">Choose a folder<input type="file" webkitdirectory @change=${pick} /></label>
        <label class="button">Choose an archive<input type="file" @change=${pick} /></label>
        <button @click=${() => this.openSample()}>Open the sample</button>
      </div>
      ${this.renderCloneForm()}
    `;
  }

  private renderRepository(name: string) {
    const button = (label: string, description: string, action: () => Promise<void>) =>
      html`<button class="quiet" aria-label=${description} @click=${() => this.act(action)}>${label}</button>`;
    const writeButton = button('Write to folder', `Write to folder: ${name}`, () => this.writeBack(name));
    return html`<li>
      <a href=${addressOf(name)}>${name}</a>
      ${button('Rename', `Rename ${name}`, () => this.rename(name))}
      ${button('Download', `Download ${name}`, () => this.download(name))}
      ${picker.showDirectoryPicker ? writeButton : nothing}
      ${button('Delete', `Delete ${name}`, () => this.forget(name))}
    </li>`;
  }

  private renderStored(names: string[], space: StorageEstimate | undefined) {
    if (!names.length) return nothing;
    const usage = space?.usage ? `${formatSize(space.usage)} used, of ${formatSize(space.quota ?? 0)}.` : nothing;
    const lifetime = this.isKept
      ? 'The browser keeps these until you delete them.'
      : 'The browser may clear these when it runs low on space, so keep your own copy.';
    return html`
      <h2>In this browser</h2>
      <ul class="stored">
        ${names.map((name) => this.renderRepository(name))}
      </ul>
      <p class="note">${usage} ${lifetime}</p>
    `;
  }

  override render() {
    const { loading, question, error, notice } = this;
    return html`
      <img src="./icon.svg" alt="hgwasm" width="56" height="56" />
      <h1>Mercurial, entirely in your browser</h1>
      <p class="lead">
        Read a repository’s history, diffs and files. Nothing is uploaded: it all stays on this device.
      </p>
      ${storageWarning(this.hg)}
      <section class="drop-zone">${loading ? renderLoading(loading, question) : this.renderChoices()}</section>
      <p>New to Mercurial? <a href="#/playground">Learn it in the playground.</a></p>
      ${error ? failure(error) : nothing} ${notice ? html`<p role="status">${notice}</p>` : nothing}
      ${whenReady(this.stored, ({ names, space }) => this.renderStored(names, space))}
    `;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    'hgwasm-home': HomeView;
  }
}
