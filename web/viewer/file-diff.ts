import { html, nothing } from 'lit';
import type { FileDiff } from '../../src/index';
import { goWithout } from '../failures';
import { drawCode, splitLines, type Token, tokensOf } from './code';
import { changedWords, type DiffRow, diffRows, type Gap, type LineRow } from './diff-rows';
import { counted } from './format';
import { isImage } from './image';
import { failure, View } from './view';

const GAP_STEP = 20;
const SIGNS = { added: '+', removed: '−', context: '' };

function whyNoHunks({ isBinary, oldType, newType }: FileDiff): string {
  if (isBinary) return 'A binary file. Open it to download it.';
  return oldType && newType ? 'The content is the same.' : 'An empty file.';
}

export class FileDiffView extends View {
  static override properties = { rev: {}, base: {}, diff: {}, position: {} };
  declare rev: string;
  declare base: string;
  declare diff: FileDiff;
  declare position: number;
  private readonly opened = new Map<number, number>();
  private newLines: string[] | undefined;
  private oldTokens: Token[][] | undefined;
  private newTokens: Token[][] | undefined;
  private reading: Promise<void> | undefined;
  private readonly watcher = new IntersectionObserver((entries) => {
    if (entries.some(({ isIntersecting }) => isIntersecting)) this.readSides().catch(goWithout('highlighting'));
  });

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
      const [oldText, newText] = await Promise.all([
        read(base, diff.oldPath ?? diff.path, diff.oldType),
        read(rev, diff.path, diff.newType),
      ]);
      this.newLines = newText === undefined ? undefined : splitLines(newText);
      [this.oldTokens, this.newTokens] = await Promise.all([
        tokensOf(diff.path, oldText),
        tokensOf(diff.path, newText),
      ]);
      this.requestUpdate();
    };
    this.reading ??= readBoth().catch((error: unknown) => {
      // The next request for more lines tries again.
      this.reading = undefined;
      throw error;
    });
    return this.reading;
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
    this.diff = items.find(({ path }) => path === diff.path)!;
    this.reading = undefined;
  }

  private renderGap(gap: Gap) {
    const label = gap.count < Infinity ? counted(gap.count, 'unchanged line') : 'The rest of the file';
    return html`<button class="gap" @click=${() => this.attempt(this.open(gap))}>↕ ${label}</button>`;
  }

  private renderLine(row: LineRow, isChosen: boolean) {
    const { type, text, oldNumber, newNumber, partner, noNewline } = row;
    const href = this.site.href({ ...this.route, lines: this.anchorOf(row) });
    const numbers = html`<a class="number" tabindex="-1" href=${href}><i>${oldNumber}</i><i>${newNumber}</i></a>`;
    const tokens = newNumber ? this.newTokens?.[newNumber - 1] : this.oldTokens?.[oldNumber! - 1];
    const code = drawCode(text, tokens, changedWords(text, partner?.text));
    const remark = noNewline ? html`<span class="note"> (no newline at the end)</span>` : nothing;
    return html`<div class="line ${type} ${isChosen ? 'chosen' : ''}">
      ${numbers}<b>${SIGNS[type]}</b><code>${code}${remark}</code>
    </div>`;
  }

  private renderRow(row: DiffRow, isChosen: boolean) {
    return row.type === 'gap' ? this.renderGap(row) : this.renderLine(row, isChosen);
  }

  /** The value of `Route.lines` that names the row. */
  private anchorOf(row: DiffRow): string | undefined {
    return row.type === 'gap' ? undefined : `${this.position}:${row.newNumber ?? `o${row.oldNumber}`}`;
  }

  private renderImages() {
    const { site, rev, base } = this;
    const { path, oldPath, oldType, newType } = this.diff;
    const image = (at: string, name: string, alt: string) =>
      html`<figure>
        <hgwasm-image .site=${site} .rev=${at} .path=${name} .alt=${`${name}, ${alt}`}></hgwasm-image>
        <figcaption>${alt}</figcaption>
      </figure>`;
    return html`<div class="images">
      ${oldType ? image(base, oldPath ?? path, 'before') : nothing}${newType ? image(rev, path, 'after') : nothing}
    </div>`;
  }

  private renderHunks() {
    const { route } = this;
    const { path, oldType, newType, hunks } = this.diff;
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

  private renderBody() {
    const { path, hunks, isBinary, isLarge, error } = this.diff;
    if (error) return failure({ message: error, code: 'CORRUPT' });
    if (isBinary && isImage(path)) return this.renderImages();
    if (isLarge)
      return html`<p class="remark">This file is large. ${this.action('Show the changes', () => this.readLarge())}</p>`;
    if (!hunks.length) return html`<p class="remark">${whyNoHunks(this.diff)}</p>`;
    return this.renderHunks();
  }

  private renderHeader() {
    const { rev, base } = this;
    const { path, oldPath, status, added, removed, oldType, newType, hunks } = this.diff;
    const hasBothSides = oldType && newType;
    const fileLink = this.link({ view: 'file', rev: newType ? rev : base, path }, path);
    const sidesLink = this.link({ view: 'sides', rev, base, path }, 'Side by side', 'small');
    return html`<header>
      <span class="badge ${status}">${status}</span>
      <span class="path">${oldPath ? `${oldPath} → ` : nothing}${fileLink}</span>
      ${hasBothSides && oldType !== newType ? html`<span class="note">${oldType} → ${newType}</span>` : nothing}
      <span class="end">${added + removed ? html`<ins>+${added}</ins> <del>−${removed}</del>` : nothing}</span>
      ${hasBothSides && hunks.length ? sidesLink : nothing}
    </header>`;
  }

  override render() {
    return html`${this.renderHeader()} ${this.renderBody()}`;
  }
}
