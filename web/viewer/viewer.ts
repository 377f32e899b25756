import { html, LitElement, nothing, type PropertyValues, unsafeCSS } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { html as tagged, literal } from 'lit/static-html.js';
import type { Damage } from '../../src/index';
import base from '../styles/base.css?inline';
import code from '../styles/code.css?inline';
import layout from '../styles/viewer.css?inline';
import { Prefetcher } from './prefetch';
import type { Route } from './routes';
import type { Site } from './site';
import { damageNotice, failure } from './view';

const PAGES = {
  summary: literal`hgwasm-summary`,
  changeset: literal`hgwasm-changeset`,
  tree: literal`hgwasm-tree`,
  file: literal`hgwasm-file`,
  raw: literal`hgwasm-file`,
  history: literal`hgwasm-file-history`,
  annotate: literal`hgwasm-annotate`,
  sides: literal`hgwasm-sides`,
  compare: literal`hgwasm-compare`,
  refs: literal`hgwasm-refs`,
  grep: literal`hgwasm-grep`,
  activity: literal`hgwasm-activity`,
};

const SECTIONS: [label: string, views: Route['view'][]][] = [
  ['Summary', ['summary']],
  ['History', ['log', 'changeset']],
  ['Files', ['tree', 'file', 'raw', 'history', 'annotate', 'sides', 'grep']],
  ['Branches', ['refs']],
  ['Compare', ['compare']],
  ['Activity', ['activity']],
];

const KEYS = {
  '/': 'Search the history',
  t: 'Find a file',
  'j, k': 'Older and newer changeset',
  '1 to 6': 'The sections',
  '?': 'This list',
};

type Dialog = 'finder' | 'keys';

function renderKeyList() {
  const entry = ([key, meaning]: [string, string]) =>
    html`<dt><kbd>${key}</kbd></dt>
      <dd>${meaning}</dd>`;
  return html`<dl class="keys">${Object.entries(KEYS).map(entry)}</dl>`;
}

/** Whether the key is meant for a text field or for the browser, or was handled already. */
function isTaken(event: KeyboardEvent): boolean {
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return true;
  const target = event.composedPath()[0] as HTMLElement;
  return target.matches?.('input, select, textarea') || target.isContentEditable;
}

/** Shows one route of a site. Its owner hears of moves through the site's `go` event, and sets the next route. */
export class Viewer extends LitElement {
  static override styles = [base, layout, code].map(unsafeCSS);
  static override properties = {
    site: {},
    route: {},
    dialog: { state: true },
    trouble: { state: true },
    historyDamage: { state: true },
  };
  declare site: Site;
  declare route: Route;
  declare private dialog: Dialog | undefined;
  declare private trouble: unknown;
  /** Damage that the history list found. The notice goes above the list, whose rows have fixed positions. */
  declare private historyDamage: string | undefined;
  private hadFocus = false;

  constructor() {
    super();
    this.addController(new Prefetcher(this));
  }

  private get shown(): Site {
    return this.site.siteOf(this.route);
  }

  private renderNesting() {
    const { site, route } = this;
    if (!route.in) return nothing;
    return html`<p class="nesting">
      Subrepository <strong>${route.in}</strong> of <a href=${site.href({ view: 'tree' })}>${site.name}</a>
    </p>`;
  }

  private sectionRoute([view]: Route['view'][]): Route {
    return { view: view!, rev: view === 'tree' ? this.route.rev : undefined };
  }

  private showDialog(dialog: Dialog | undefined): void {
    this.dialog = dialog;
  }

  private showTrouble(error: unknown): void {
    this.trouble = error;
  }

  /** Where no history list is shown, this goes to it. */
  private stepHistory(rows: number): void {
    const list = this.renderRoot.querySelector('hgwasm-history-list');
    if (list) list.step(rows).catch((error: unknown) => this.showTrouble(error));
    else this.shown.go({ view: 'log' });
  }

  private actionOf(key: string): (() => void) | undefined {
    const section = SECTIONS[Number(key) - 1];
    if (section) return () => this.shown.go(this.sectionRoute(section[1]));
    return {
      '/': () => this.renderRoot.querySelector('hgwasm-search-box')!.field.select(),
      t: () => this.showDialog('finder'),
      '?': () => this.showDialog('keys'),
      j: () => this.stepHistory(1),
      k: () => this.stepHistory(-1),
    }[key];
  }

  /** Handles keys pressed inside the viewer. A page that shows only the viewer passes on its other keys too. */
  handleKey(event: KeyboardEvent): void {
    if (this.dialog || isTaken(event)) return;
    const action = this.actionOf(event.key);
    if (!action) return;
    event.preventDefault();
    action();
  }

  private follow(event: MouseEvent): void {
    const route = this.site.routeOf((event.target as Element).closest('a')?.getAttribute('href') ?? '');
    if (!route || event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    this.shown.go(route);
  }

  override willUpdate(changed: PropertyValues): void {
    if (changed.has('route')) {
      this.dialog = undefined;
      this.trouble = undefined;
    }
    this.hadFocus = this.matches(':focus-within');
  }

  override updated(): void {
    const dialog = this.renderRoot.querySelector('dialog');
    if (dialog && !dialog.open) dialog.showModal();
    // The link that was followed may be gone, and the keys should go on working.
    if (this.hadFocus && !this.matches(':focus-within'))
      this.renderRoot.querySelector<HTMLElement>('.pane')?.focus({ preventScroll: true });
  }

  private renderPane() {
    const { shown: site, route } = this;
    const { view, rev, path, base: from } = route;
    if (view === 'log') return nothing;
    const tag = PAGES[view];
    const pane = tagged`<${tag} class="pane" tabindex="-1" .site=${site} .route=${route}></${tag}>`;
    return keyed([view, rev, path, from].join(), pane);
  }

  private renderPage() {
    const { shown: site, route } = this;
    const pane = this.renderPane();
    if (route.view !== 'log' && route.view !== 'changeset') return pane;
    const noteDamage = ({ detail }: CustomEvent<Damage>) => {
      this.historyDamage = detail.error;
    };
    const list = html`<hgwasm-history-list .site=${site} .route=${route} @listed=${noteDamage}></hgwasm-history-list>`;
    return html`${damageNotice({ error: this.historyDamage })}
      <div class="split shows-${route.view}">${list}${pane}</div>`;
  }

  private renderDialog() {
    const { shown: site, route, dialog } = this;
    if (!dialog) return nothing;
    const isFinder = dialog === 'finder';
    const close = () => this.showDialog(undefined);
    const closeOnBackdrop = (event: Event) => {
      if (event.target === event.currentTarget) close();
    };
    return html`<dialog aria-label=${isFinder ? 'Find a file' : 'Keys'} @close=${close} @click=${closeOnBackdrop}>
      ${isFinder ? html`<hgwasm-finder .site=${site} .route=${route}></hgwasm-finder>` : renderKeyList()}
    </dialog>`;
  }

  private renderTopBar() {
    const { shown: site, route } = this;
    const tab = ([label, views]: (typeof SECTIONS)[0]) => {
      const current = views.includes(route.view) ? 'page' : nothing;
      return html`<a href=${site.href(this.sectionRoute(views))} aria-current=${current}>${label}</a>`;
    };
    return html`<div class="top">
      <slot></slot>
      <nav class="tabs" aria-label="Sections of ${site.name}">${SECTIONS.map(tab)}</nav>
      <hgwasm-search-box .site=${site} .route=${route}></hgwasm-search-box>
      <button class="small" @click=${() => this.showDialog('finder')}>Find a file</button>
      <slot name="tools"></slot>
      <button class="small" aria-label="Keys" @click=${() => this.showDialog('keys')}>?</button>
    </div>`;
  }

  override render() {
    const { shown: site, trouble } = this;
    return html`<div
      class="viewer"
      @click=${(event: MouseEvent) => this.follow(event)}
      @keydown=${(event: KeyboardEvent) => this.handleKey(event)}
      @trouble=${(event: CustomEvent) => this.showTrouble(event.detail)}
    >
      ${this.renderTopBar()} ${this.renderNesting()} ${trouble ? failure(trouble) : nothing}
      ${keyed(site, this.renderPage())} ${this.renderDialog()}
    </div>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    'hgwasm-viewer': Viewer;
  }
}
