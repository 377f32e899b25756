import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { FileContent } from '../../src/index';
import { splitLines, tokensOf } from './code';
import { counted, formatSize } from './format';
import { isImage } from './image';
import { PathView } from './path-view';
import { FIRST_BYTES, readText } from './readings';
import { saveFile } from './site';
import { whenReady } from './view';

/** The factor by which "Show more" raises how much of a file is shown. */
const GROWTH = 4;

/** A file's content, as numbered lines or raw. */
export class FileView extends PathView {
  static override properties = { maxBytes: { state: true } };
  declare private maxBytes: number | undefined;

  private readonly file = new Task(this, {
    args: () => [this.site, this.route.rev, this.path, this.site.encoding, this.maxBytes],
    task: async () => {
      const file = await readText(this.site, this.route, this.maxBytes ?? FIRST_BYTES);
      return { file, lines: splitLines(file.text ?? '') };
    },
  });

  private readonly tokens = new Task(this, {
    args: () => [this.file.value],
    task: async ([value]) => ({ of: value, lines: await tokensOf(this.path, value?.file.text) }),
  });

  private async download(): Promise<void> {
    const { bytes } = await this.site.repo.file({ rev: this.route.rev, path: this.path });
    saveFile(new Blob([bytes]), this.path.split('/').at(-1)!);
  }

  private renderContent({ text, path }: FileContent, lines: string[]) {
    const { site, route, tokens } = this;
    if (text === undefined && isImage(path))
      return html`<div class="images">
        <hgwasm-image .site=${site} .rev=${route.rev} .path=${path} .alt=${path}></hgwasm-image>
      </div>`;
    if (!text)
      return html`<p class="remark">
        ${text === undefined ? 'A binary file. Download it to open it.' : 'An empty file.'}
      </p>`;
    if (route.view === 'raw') return html`<pre class="code raw" tabindex="0">${text}</pre>`;
    return this.numberedLines(lines, tokens.value?.of === this.file.value ? tokens.value?.lines : undefined);
  }

  private renderHeader(file: FileContent, lineCount: number, isCut: boolean) {
    const facts = [
      file.text !== undefined && !isCut && counted(lineCount, 'line'),
      formatSize(file.size),
      file.type !== 'file' && file.type,
    ];
    return html`<header>
      <span class="note">${facts.filter(Boolean).join(' · ')}</span>
      ${this.encodingChoice(file.isLegacy)}
      <span class="end"></span>
      ${this.action('Download', () => this.download())}
    </header>`;
  }

  private renderFile(file: FileContent, lines: string[]) {
    const { maxBytes = FIRST_BYTES } = this;
    const isCut = file.text !== undefined && file.size > maxBytes;
    const showMore = () => {
      this.maxBytes = maxBytes * GROWTH;
    };
    const moreButton = html`<button @click=${showMore}>Show more (${formatSize(file.size - maxBytes)} left)</button>`;
    return html`<section class="card">
        ${this.renderHeader(file, lines.length, isCut)} ${this.renderContent(file, lines)}
      </section>
      ${isCut ? moreButton : nothing}`;
  }

  override render() {
    return html`${this.fileHeading()}${whenReady(this.file, ({ file, lines }) => this.renderFile(file, lines))}`;
  }
}
