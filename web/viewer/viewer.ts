import { html, LitElement, nothing, type PropertyValues, unsafeCSS } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { html as tagged, literal } from 'lit/static-html.js';
import type { Damage } from '../../src/index';
import base from '../styles/base.css?inline';
import code from '../styles/code.css?inline';
import layout from '../styles/viewer.css?inline';
import type { Route } from './routes';
import { Site } from './site';
import { damageNotice, define, failure } from './view';
import './activity';
import './annotate';
import './changeset';
import './compare';
import './file';
import './file-history';
import './finder';
import './grep';
import './history-list';
import './refs';
import './search-box';
import './sides';
import './summary';
import './tree';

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

/** Shows one route of a site. Its owner hears of moves through the site's `go` event, and sets the next route. */
class Viewer extends LitElement {
  static override styles = [base, layout, code].map(unsafeCSS);
  static override properties = {
    site: {},
    route: {},
    dialog: { state: true },
    trouble: { state: true },
    history: { state: true },
  };
  declare site: Site;
  declare route: Route;
  declare private dialog: 'finder' | 'keys' | undefined;
  declare private trouble: unknown;
  /** What the history list last found. Its rows have fixed places, so its notice stands above it. */
  declare private history: Damage | undefined;

  private get shown(): Site {
    return this.site.siteOf(this.route);
  }

  private renderWayOut() {
    const { site, route } = this;
    if (!route.in) return nothing;
    return html`<p class="nesting">
      Subrepository <strong>${route.in}</strong> of <a href=${site.href({ view: 'tree' })}>${site.name}</a>
    </p>`;
  }

  private sectionRoute([view]: Route['view'][]): Route {
    return { view: view!, rev: view === 'tree' ? this.route.rev : undefined };
  }

  /** For keys that were pressed in the viewer, or anywhere on a page that is all its own. */
  handleKey(event: KeyboardEvent): void {
    const target = event.composedPath()[0] as HTMLElement;
    if (
      event.defaultPrevented ||
      event.ctrlKey ||
      event.metaKey ||
      event.altKey ||
      this.dialog ||
      target.matches?.('input, select, textarea') ||
      target.isContentEditable
    )
      return;
    const step = (rows: number) =>
      this.renderRoot
        .querySelector('hgwasm-history-list')
        ?.step(rows)
        .catch((error: unknown) => (this.trouble = error)) ?? this.shown.go({ view: 'log' });
    const section = SECTIONS[Number(event.key) - 1];
    const action = section
      ? () => this.shown.go(this.sectionRoute(section[1]))
      : {
          '/': () => this.renderRoot.querySelector('hgwasm-search-box')!.field.select(),
          t: () => (this.dialog = 'finder'),
          '?': () => (this.dialog = 'keys'),
          j: () => step(1),
          k: () => step(-1),
        }[event.key];
    if (action) event.preventDefault();
    action?.();
  }

  private follow(event: MouseEvent): void {
    const route = this.site.routeOf((event.target as Element).closest('a')?.getAttribute('href') ?? '');
    if (!route || event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    this.shown.go(route);
  }

  override willUpdate(changed: PropertyValues): void {
    if (changed.has('route')) [this.dialog, this.trouble] = [undefined, undefined];
    this.hadFocus = this.matches(':focus-within');
  }

  private hadFocus = false;

  override updated(): void {
    const dialog = this.renderRoot.querySelector('dialog');
    if (dialog && !dialog.open) dialog.showModal();
    // The link that was followed may be gone, and the keys should go on working.
    if (this.hadFocus && !this.matches(':focus-within'))
      this.renderRoot.querySelector<HTMLElement>('.pane')?.focus({ preventScroll: true });
  }

  private renderPage() {
    const { shown: site, route } = this;
    const { view, rev, path, base: from } = route;
    const tag = view === 'log' ? undefined : PAGES[view];
    const page = tag
      ? keyed(
          [view, rev, path, from].join(),
          tagged`<${tag} class="pane" tabindex="-1" .site=${site} .route=${route}></${tag}>`,
        )
      : nothing;
    if (view !== 'log' && view !== 'changeset') return page;
    return html`${damageNotice(this.history ?? {})}
      <div class="split shows-${view}">
        <hgwasm-history-list
          .site=${site}
          .route=${route}
          @listed=${(event: CustomEvent<Damage>) => (this.history = event.detail)}
        ></hgwasm-history-list
        >${page}
      </div>`;
  }

  private renderDialog() {
    const { shown: site, route, dialog } = this;
    if (!dialog) return nothing;
    const close = () => (this.dialog = undefined);
    return html`<dialog
      aria-label=${dialog === 'finder' ? 'Find a file' : 'Keys'}
      @close=${close}
      @click=${(event: Event) => event.target === event.currentTarget && close()}
    >
      ${
        dialog === 'finder'
          ? html`<hgwasm-finder .site=${site} .route=${route}></hgwasm-finder>`
          : html`<dl class="keys">
              ${Object.entries(KEYS).map(
                ([key, meaning]) =>
                  html`<dt><kbd>${key}</kbd></dt>
                    <dd>${meaning}</dd>`,
              )}
            </dl>`
      }
    </dialog>`;
  }

  override render() {
    const { shown: site, route, trouble } = this;
    const tab = ([label, views]: (typeof SECTIONS)[0]) =>
      html`<a href=${site.href(this.sectionRoute(views))} aria-current=${views.includes(route.view) ? 'page' : nothing}
        >${label}</a
      >`;
    return html`<div
      class="viewer"
      @click=${(event: MouseEvent) => this.follow(event)}
      @keydown=${(event: KeyboardEvent) => this.handleKey(event)}
      @trouble=${(event: CustomEvent) => (this.trouble = event.detail)}
    >
      <div class="top">
        <slot></slot>
        <nav class="tabs" aria-label="Sections of ${site.name}">${SECTIONS.map(tab)}</nav>
        <hgwasm-search-box .site=${site} .route=${route}></hgwasm-search-box>
        <button class="small" @click=${() => (this.dialog = 'finder')}>Find a file</button>
        <slot name="tools"></slot>
        <button class="small" aria-label="Keys" @click=${() => (this.dialog = 'keys')}>?</button>
      </div>
      ${this.renderWayOut()} ${trouble ? failure(trouble) : nothing} ${keyed(site, this.renderPage())}
      ${this.renderDialog()}
    </div>`;
  }
}

define('hgwasm-viewer', Viewer);

declare global {
  interface HTMLElementTagNameMap {
    'hgwasm-viewer': Viewer;
  }
}
