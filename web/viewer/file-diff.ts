import { html, nothing } from 'lit';
import type { FileDiff } from '../../src/index';
import { goWithout } from '../failures';
import { drawCode, splitLines, type Token, tokensOf } from './code';
import { changedWords, type DiffRow, diffRows, type Gap } from './diff-rows';
import { counted } from './format';
import { isImage } from './image';
import { define, failure, View } from './view';
import './rows';

const GAP_STEP = 20;
const SIGNS = { added: '+', removed: '−', context: '' };

class FileDiffView extends View {
  static override properties = { rev: {}, base: {}, diff: {}, position: {} };
  declare rev: string;
  declare base: string;
  declare diff: FileDiff;
  declare position: number;
  private readonly opened = new Map<number, number>();
  private newLines: string[] | undefined;
  private tokens: (Token[][] | undefined)[] = [];
  private reading: Promise<void> | undefined;
  private readonly watcher = new IntersectionObserver(
    (entries) =>
      entries.some(({ isIntersecting }) => isIntersecting) && void this.readSides().catch(goWithout('highlighting')),
  );

  override connectedCallback(): void {
    super.connectedCallback();
    this.watcher.observe(this);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.watcher.disconnect();
  }

  /** Highlighting needs each side whole, as a hunk may start inside a comment. */
  private readSides(): Promise<void> {
    const { site, rev, base, diff } = this;
    const read = async (at: string, path: string, exists: unknown) =>
      exists && diff.hunks.length
        ? (await site.repo.file({ rev: at, path, textOnly: true, encoding: site.encoding })).text
        : undefined;
    const readBoth = async () => {
      const texts = await Promise.all([
        read(base, diff.oldPath ?? diff.path, diff.oldType),
        read(rev, diff.path, diff.newType),
      ]);
      this.newLines = texts[1] === undefined ? undefined : splitLines(texts[1]);
      this.tokens = await Promise.all(texts.map((text) => tokensOf(diff.path, text)));
      this.requestUpdate();
    };
    return (this.reading ??= readBoth().catch((error: unknown) => {
      // The next request for more lines tries again.
      this.reading = undefined;
      throw error;
    }));
  }

  private async open({ index }: Gap): Promise<void> {
    await this.readSides();
    this.opened.set(index, (this.opened.get(index) ?? 0) * 2 + GAP_STEP);
    this.requestUpdate();
  }

  private async readLarge(): Promise<void> {
    const { site, rev, base, diff } = this;
    const { items } = await site.repo.diff({
      rev,
      base,
      paths: [diff.path, diff.oldPath ?? diff.path],
      encoding: site.encoding,
    });
    [this.diff, this.reading] = [items.find(({ path }) => path === diff.path)!, undefined];
  }

  private renderRow(row: DiffRow, isChosen: boolean) {
    if (row.type === 'gap')
      return html`<button class="gap" @click=${() => this.attempt(this.open(row))}>
        ↕ ${row.count < Infinity ? counted(row.count, 'unchanged line') : 'The rest of the file'}
      </button>`;
    const { type, text, oldNumber, newNumber, partner, noNewline } = row;
    const href = this.site.href({ ...this.route, lines: this.anchorOf(row) });
    const tokens = newNumber ? this.tokens[1]?.[newNumber - 1] : this.tokens[0]?.[oldNumber! - 1];
    return html`<div class="line ${type} ${isChosen ? 'chosen' : ''}">
      <a class="number" tabindex="-1" href=${href}><i>${oldNumber}</i><i>${newNumber}</i></a
      ><b>${SIGNS[type]}</b
      ><code
        >${drawCode(text, tokens, changedWords(text, partner?.text))}${noNewline ? html`<span class="note"> (no newline at the end)</span>` : nothing}</code
      >
    </div>`;
  }

  private anchorOf(row: DiffRow): string | undefined {
    return row.type === 'gap' ? undefined : `${this.position}:${row.newNumber ?? `o${row.oldNumber}`}`;
  }

  private renderBody() {
    const { site, rev, base, diff, route } = this;
    const { path, oldPath, oldType, newType, hunks, isBinary, isLarge, error } = diff;
    const image = (at: string, name: string, alt: string) =>
      html`<figure>
        <hgwasm-image .site=${site} .rev=${at} .path=${name} .alt=${`${name}, ${alt}`}></hgwasm-image>
        <figcaption>${alt}</figcaption>
      </figure>`;
    if (error) return failure({ message: error, code: 'CORRUPT' });
    if (isBinary && isImage(path))
      return html`<div class="images">
        ${oldType ? image(base, oldPath ?? path, 'before') : nothing}${newType ? image(rev, path, 'after') : nothing}
      </div>`;
    if (isLarge)
      return html`<p class="remark">This file is large. ${this.action('Show the changes', () => this.readLarge())}</p>`;
    if (!hunks.length)
      return html`<p class="remark">
        ${isBinary ? 'A binary file. Open it to download it.' : oldType && newType ? 'The content is the same.' : 'An empty file.'}
      </p>`;
    const rows = diffRows(hunks, this.opened, this.newLines, !!oldType && !!newType);
    const chosen = route.lines ? rows.findIndex((row) => this.anchorOf(row) === route.lines) : -1;
    return html`<div class="code" tabindex="0" role="group" aria-label="Changes to ${path}">
      <hgwasm-rows
        .count=${rows.length}
        .isFirst=${!this.position}
        .target=${chosen < 0 ? undefined : chosen}
        .row=${(at: number) => this.renderRow(rows[at]!, at === chosen)}
      ></hgwasm-rows>
    </div>`;
  }

  override render() {
    const { rev, base } = this;
    const { path, oldPath, status, added, removed, oldType, newType, hunks } = this.diff;
    return html`
      <header>
        <span class="badge ${status}">${status}</span>
        <span class="path"
          >${oldPath ? `${oldPath} → ` : nothing}${this.link({ view: 'file', rev: newType ? rev : base, path }, path)}</span
        >
        ${oldType && newType && oldType !== newType ? html`<span class="note">${oldType} → ${newType}</span>` : nothing}
        <span class="end">${added + removed ? html`<ins>+${added}</ins> <del>−${removed}</del>` : nothing}</span>
        ${hunks.length && oldType && newType ? this.link({ view: 'sides', rev, base, path }, 'Side by side', 'small') : nothing}
      </header>
      ${this.renderBody()}
    `;
  }
}

define('hgwasm-file-diff', FileDiffView);
