import { Task } from '@lit/task';
import { html, nothing, type PropertyValues } from 'lit';
import type { DiffHunk, DiffLine, FileDiff, RepoQueries } from '../../src/index';
import { hrefOf } from '../routes';
import { counted } from './format';
import { failure, View, whenReady } from './view';

const FILES_PER_PAGE = 20;
/** Drawing more at once would hold up the page. */
const LINES_PER_STEP = 150;
const LINES_SHOWN_UNASKED = 900;
const LONGEST_LINE = 2000;
const SIGNS = { added: '+', removed: '−', context: '' };

const shorten = (text: string) =>
  text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}… (${counted(text.length, 'character')})` : text;

function renderRow(row: DiffHunk | DiffLine) {
  if ('lines' in row)
    return html`<div class="hunk">@@ −${row.oldStart},${row.oldCount} +${row.newStart},${row.newCount} @@</div>`;
  const note = row.noNewline ? html`<span class="note"> (no newline at the end)</span>` : nothing;
  return html`<div class="line ${row.type}">
    <i>${row.oldNumber}</i><i>${row.newNumber}</i><b>${SIGNS[row.type]}</b><code>${shorten(row.text)}${note}</code>
  </div>`;
}

/** One file's changes. Its lines come a step at a time, and only while it is near the screen. */
class FileDiffView extends View {
  static override properties = {
    diff: {},
    href: {},
    shown: { state: true },
    allowed: { state: true },
    isNear: { state: true },
  };
  declare diff: FileDiff;
  declare href: string | undefined;
  declare private shown: number;
  declare private allowed: number;
  declare private isNear: boolean;
  private rows: (DiffHunk | DiffLine)[] = [];
  private readonly watcher = new IntersectionObserver((entries) => (this.isNear = entries.at(-1)!.isIntersecting), {
    rootMargin: '600px',
  });

  override connectedCallback(): void {
    super.connectedCallback();
    this.watcher.observe(this);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.watcher.disconnect();
  }

  override willUpdate(changed: PropertyValues): void {
    if (!changed.has('diff')) return;
    this.rows = this.diff.hunks.flatMap((hunk) => [hunk, ...hunk.lines]);
    [this.shown, this.allowed] = [0, LINES_SHOWN_UNASKED];
  }

  override updated(): void {
    const [wanted, next] = [Math.min(this.rows.length, this.allowed), this.shown + LINES_PER_STEP];
    if (this.isNear && this.shown < wanted) setTimeout(() => (this.shown = Math.min(next, wanted)));
  }

  private remark(): string | undefined {
    const { isBinary, oldType, newType, hunks, oldPath } = this.diff;
    if (oldType && newType && oldType !== newType) return `Changed from ${oldType} to ${newType}.`;
    if (isBinary) return 'Binary file.';
    return hunks.length
      ? undefined
      : oldType && newType
        ? `The content is the same${oldPath ? '' : ' as before'}.`
        : 'Empty file.';
  }

  override render() {
    const { path, oldPath, status, added, removed, error } = this.diff;
    const [remark, left] = [this.remark(), this.rows.length - this.allowed];
    const reserved = Math.min(this.rows.length, this.allowed);
    return html`
      <header>
        <span class="badge ${status}">${status}</span>
        <span class="path"
          >${oldPath ? `${oldPath} → ` : nothing}${this.href ? html`<a href=${this.href}>${path}</a>` : path}</span
        >
        ${added + removed ? html`<span class="counts"><ins>+${added}</ins> <del>−${removed}</del></span>` : nothing}
      </header>
      ${error ? failure({ message: error }) : remark ? html`<p class="note">${remark}</p>` : nothing}
      <div class="lines" .style=${`min-height:${reserved * 20}px`}>
        ${this.rows.slice(0, this.shown).map(renderRow)}
      </div>
      ${left > 0 ? html`<button @click=${() => (this.allowed *= 2)}>Show more (${counted(left, 'line')} left)</button>` : nothing}
    `;
  }
}

/** A page of a changeset's files, followed on request by the next. */
export class DiffView extends View {
  static override properties = { repo: {}, name: {}, node: {}, offset: {}, isContinued: { state: true } };
  declare repo: RepoQueries;
  declare name: string;
  declare node: string;
  declare offset: number | undefined;
  declare private isContinued: boolean;

  private readonly page = new Task(this, {
    args: () => [this.repo, this.node],
    task: () => {
      this.isContinued = false;
      return this.repo.diff({ rev: this.node, offset: this.offset, limit: FILES_PER_PAGE });
    },
  });

  override render() {
    const { repo, name, node } = this;
    const next = (this.offset ?? 0) + FILES_PER_PAGE;
    const renderFile = (diff: FileDiff) =>
      html`<hgwasm-file-diff
        .diff=${diff}
        .href=${diff.newType && hrefOf({ name, view: 'file', rev: node, path: diff.path })}
      ></hgwasm-file-diff>`;
    const renderRest = (total: number) =>
      this.isContinued
        ? html`<hgwasm-diff .repo=${repo} .name=${name} .node=${node} .offset=${next}></hgwasm-diff>`
        : html`<button @click=${() => (this.isContinued = true)}>
            Show more (${counted(total - next, 'file')} left)
          </button>`;
    return whenReady(this.page, ({ items, total }) =>
      total
        ? html`${items.map(renderFile)}${total > next ? renderRest(total) : nothing}`
        : html`<p class="waiting">No files changed.</p>`,
    );
  }
}

customElements.define('hgwasm-file-diff', FileDiffView);
customElements.define('hgwasm-diff', DiffView);
