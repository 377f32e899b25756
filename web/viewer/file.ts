import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import type { FileContent } from '../../src/index';
import { splitLines, tokensOf } from './code';
import { counted, formatSize } from './format';
import { isImage } from './image';
import { PathView } from './path-view';
import { saveFile } from './site';
import { define, whenReady } from './view';
import './rows';

const FIRST_BYTES = 1 << 20;

/** A file's content, as numbered lines or raw. */
class FileView extends PathView {
  static override properties = { maxBytes: { state: true } };
  declare private maxBytes: number | undefined;

  private readonly file = new Task(this, {
    args: () => [this.site, this.route.rev, this.path, this.site.encoding, this.maxBytes],
    task: async () => {
      const { site, route, path, maxBytes = FIRST_BYTES } = this;
      const file = await site.repo.file({ rev: route.rev, path, maxBytes, textOnly: true, encoding: site.encoding });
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

  override render() {
    const { maxBytes = FIRST_BYTES } = this;
    return html`${this.fileHeading()}${whenReady(this.file, ({ file, lines }) => {
      const isCut = file.text !== undefined && file.size > maxBytes;
      const facts = [
        file.text !== undefined && !isCut && counted(lines.length, 'line'),
        formatSize(file.size),
        file.type !== 'file' && file.type,
      ];
      return html`<section class="card">
          <header>
            <span class="note">${facts.filter(Boolean).join(' · ')}</span>${this.encodingChoice(file.isLegacy)}<span
              class="end"
            ></span
            >${this.action('Download', () => this.download())}
          </header>
          ${this.renderContent(file, lines)}
        </section>
        ${isCut ? html`<button @click=${() => (this.maxBytes = maxBytes * 4)}>Show more (${formatSize(file.size - maxBytes)} left)</button>` : nothing}`;
    })}`;
  }
}

define('hgwasm-file', FileView);
