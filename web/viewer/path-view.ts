import { html, nothing, type TemplateResult } from 'lit';
import { drawCode, extendLines, parseLines, type Token } from './code';
import { shortHash } from './format';
import type { Route } from './routes';
import { View } from './view';

const ENCODINGS = [
  'windows-1252',
  'windows-1250',
  'windows-1251',
  'koi8-r',
  'iso-8859-2',
  'iso-8859-7',
  'iso-8859-9',
  'shift_jis',
  'euc-jp',
  'gbk',
  'big5',
  'euc-kr',
  'macintosh',
];

const FILE_TABS: [view: Route['view'], label: string][] = [
  ['file', 'Content'],
  ['annotate', 'Annotate'],
  ['history', 'History'],
  ['sides', 'Last change'],
  ['raw', 'Raw'],
];

/** A view of one file or folder, at one changeset. */
export class PathView extends View {
  protected get path(): string {
    return this.route.path ?? '';
  }

  protected crumbs(): TemplateResult {
    const { rev = 'tip' } = this.route;
    const parts = this.path ? this.path.split('/') : [];
    const crumb = (label: string, depth: number) => {
      if (depth === parts.length) return label;
      const link = this.link({ view: 'tree', rev, path: parts.slice(0, depth).join('/') }, label);
      return html`${link}<span class="note"> / </span>`;
    };
    return html`<h1 class="crumbs">
      ${[this.site.name, ...parts].map(crumb)}
      ${this.link({ view: 'changeset', rev }, /^[\da-f]{40}$/.test(rev) ? shortHash(rev) : rev, 'badge')}
    </h1>`;
  }

  protected fileHeading(): TemplateResult {
    const { rev, path, lines } = this.route;
    const tabs = FILE_TABS.map(([view, label]) => {
      const showsLines = view === 'file' || view === 'annotate';
      return this.tab({ view, rev, path, lines: showsLines ? lines : undefined }, label);
    });
    return html`${this.crumbs()}
      <nav class="tabs" aria-label="File">${tabs}</nav>`;
  }

  protected encodingChoice(isLegacy: boolean): unknown {
    const choose = ({ target }: Event) => {
      this.site.encoding = (target as HTMLSelectElement).value;
      this.requestUpdate();
    };
    if (!isLegacy) return nothing;
    const options = ENCODINGS.map((name) => html`<option ?selected=${name === this.site.encoding}>${name}</option>`);
    const select = html`<select @change=${choose}>
      ${options}
    </select>`;
    return html`<label class="note">Not UTF-8. Read as ${select}</label>`;
  }

  /** Numbered lines that can be linked to. `gutter` goes before each number. */
  protected numberedLines(
    lines: string[],
    tokens: Token[][] | undefined,
    gutter?: (index: number) => unknown,
  ): TemplateResult {
    const { site, route } = this;
    const [from, to] = parseLines(route.lines) ?? [0, 0];
    const choose = (line: number) => (event: MouseEvent) => {
      if (event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      site.go({ ...route, lines: extendLines(route.lines, line, event) });
    };
    const row = (at: number) => {
      const line = at + 1;
      const href = site.href({ ...route, lines: String(line) });
      const number = html`<a class="number" tabindex="-1" href=${href} @click=${choose(line)}><i>${line}</i></a>`;
      return html`<div class="line ${line >= from && line <= to ? 'chosen' : ''}">
        ${gutter?.(at)}${number}<code>${drawCode(lines[at]!, tokens?.[at])}</code>
      </div>`;
    };
    return html`<div class="code" tabindex="0" role="group" aria-label=${this.path}>
      <hgwasm-rows
        .count=${lines.length}
        .row=${row}
        .isFirst=${true}
        .target=${from ? from - 1 : undefined}
      ></hgwasm-rows>
    </div>`;
  }
}
