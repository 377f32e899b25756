import { html, nothing } from 'lit';
import type { FileDiff } from '../../src/index';
import { goWithout } from '../failures';
import { drawCode, splitLines, tokensOf } from './code';
import { type DiffRow, diffRows, type Gap, type LineRow } from './diff-rows';
import { type DiffTokens, tokensOfHunks } from './diff-tokens';
import { counted } from './format';
import { isImage } from './image';
import { savesData } from './prefetch';
import { readText, sidesToAsk } from './readings';
import { failure, View } from './view';

const GAP_STEP = 20;
/** How long the pointer must rest on a remote file before both sides are read, for exact colours. */
const REST_MS = 700;
const SIGNS = { added: '+', removed: '−', context: '' };

/** It loads with the first diff, as the first screen does not need it. Later diffs have it for their first frame. */
let wordMarking: typeof import('./changed-words') | undefined;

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
  private tokens: DiffTokens | undefined;
  private reading: Promise<void> | undefined;
  private restTimer: ReturnType<typeof setTimeout> | undefined;
  private readonly watcher = new IntersectionObserver((entries) => {
    if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
    this.watcher.disconnect();
    this.highlight().catch(goWithout('highlighting'));
  });

  constructor() {
    super();
    this.addEventListener('pointermove', (event) => this.awaitRest(event));
    this.addEventListener('pointerleave', () => clearTimeout(this.restTimer));
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.watcher.observe(this);
    if (!wordMarking) this.loadWordMarking().catch(goWithout('marks on changed words'));
  }

  private async loadWordMarking(): Promise<void> {
    wordMarking = await import('./changed-words');
    this.requestUpdate();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.watcher.disconnect();
    clearTimeout(this.restTimer);
  }

  /** The hunk of an added or removed file is all of it. */
  private get hasUnseenLines(): boolean {
    const { oldType, newType, hunks } = this.diff;
    return !!oldType && !!newType && hunks.length > 0;
  }

  private async highlight(): Promise<void> {
    if (this.hasUnseenLines && !this.site.isRemote) return this.readSides();
    const tokens = await tokensOfHunks(this.diff);
    this.tokens ??= tokens;
    this.requestUpdate();
  }

  private awaitRest({ pointerType }: PointerEvent): void {
    clearTimeout(this.restTimer);
    // Without any tokens the language is unknown, and the sides would add no colour.
    if (pointerType === 'touch' || !this.hasUnseenLines || !this.tokens?.new?.length || savesData()) return;
    this.restTimer = setTimeout(() => void this.readSides().catch(goWithout('exact highlighting')), REST_MS);
  }

  /** Exact highlighting needs each side whole, as a hunk may start inside a comment. */
  private readSides(): Promise<void> {
    const { site, rev, base } = this;
    const { path, oldPath = path } = this.diff;
    const readBoth = async () => {
      const [older, newer] = await Promise.all([
        readText(site, { rev: base, path: oldPath }),
        readText(site, { rev, path }),
      ]);
      this.newLines = splitLines(newer.text ?? '');
      const [oldTokens, newTokens] = await Promise.all([tokensOf(path, older.text), tokensOf(path, newer.text)]);
      // A side may be too long to highlight whole.
      this.tokens = { old: oldTokens ?? this.tokens?.old, new: newTokens ?? this.tokens?.new };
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
    const { site, route, rev, base, diff } = this;
    const { items } = await site.repo.diff({
      ...sidesToAsk(route, rev, base),
      paths: [diff.path, diff.oldPath ?? diff.path],
      encoding: site.encoding,
    });
    this.diff = items.find(({ path }) => path === diff.path)!;
    this.tokens = undefined;
    this.highlight().catch(goWithout('highlighting'));
  }

  private renderGap(gap: Gap) {
    const label = gap.count < Infinity ? counted(gap.count, 'unchanged line') : 'The rest of the file';
    return html`<button class="gap" @click=${() => this.attempt(this.open(gap))}>↕ ${label}</button>`;
  }

  private renderLine(row: LineRow, isChosen: boolean) {
    const { type, text, oldNumber, newNumber, partner, noNewline } = row;
    const href = this.site.href({ ...this.route, lines: this.anchorOf(row) });
    const numbers = html`<a class="number" tabindex="-1" href=${href}><i>${oldNumber}</i><i>${newNumber}</i></a>`;
    const tokens = newNumber ? this.tokens?.new?.[newNumber - 1] : this.tokens?.old?.[oldNumber! - 1];
    const code = drawCode(text, tokens, wordMarking?.changedWords(text, partner?.text));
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
