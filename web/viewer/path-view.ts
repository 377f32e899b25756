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

/** A view of one file or folder, at one changeset. */
export class PathView extends View {
  protected get path(): string {
    return this.route.path ?? '';
  }

  protected crumbs(): TemplateResult {
    const { rev = 'tip' } = this.route;
    const parts = this.path ? this.path.split('/') : [];
    const crumb = (label: string, depth: number) =>
      depth === parts.length
        ? label
        : html`${this.link({ view: 'tree', rev, path: parts.slice(0, depth).join('/') }, label)}<span class="note">
              /
            </span>`;
    return html`<h1 class="crumbs">
      ${[this.site.name, ...parts].map(crumb)}
      ${this.link({ view: 'changeset', rev }, /^[\da-f]{40}$/.test(rev) ? shortHash(rev) : rev, 'badge')}
    </h1>`;
  }

  protected fileHeading(): TemplateResult {
    const { rev, path, lines } = this.route;
    const views = {
      file: 'Content',
      annotate: 'Annotate',
      history: 'History',
      sides: 'Last change',
      raw: 'Raw',
    } as const;
    return html`${this.crumbs()}
      <nav class="tabs" aria-label="File">
        ${Object.entries(views).map(([view, label]) => this.tab({ view: view as Route['view'], rev, path, lines: /file|annotate/.test(view) ? lines : undefined }, label))}
      </nav>`;
  }

  protected encodingChoice(isLegacy: boolean): unknown {
    const choose = ({ target }: Event) => {
      this.site.encoding = (target as HTMLSelectElement).value;
      this.requestUpdate();
    };
    if (!isLegacy) return nothing;
    return html`<label class="note"
      >Not UTF-8. Read as
      <select @change=${choose}>
        ${ENCODINGS.map((name) => html`<option ?selected=${name === this.site.encoding}>${name}</option>`)}
      </select></label
    >`;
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
    const row = (at: number) =>
      html`<div class="line ${at + 1 >= from && at < to ? 'chosen' : ''}">
        ${gutter?.(at)}<a
          class="number"
          tabindex="-1"
          href=${site.href({ ...route, lines: String(at + 1) })}
          @click=${choose(at + 1)}
          ><i>${at + 1}</i></a
        ><code>${drawCode(lines[at]!, tokens?.[at])}</code>
      </div>`;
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
