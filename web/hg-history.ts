import { css, html, LitElement, nothing, type PropertyValues, unsafeCSS } from 'lit';
import { HgError } from '../src/index';
import type * as Public from './elements-on-server';
import { announce, frameStyles } from './element-frame';
import { goWithout } from './failures';
import { openSource, type Source } from './history-source';
import { submitFormsInSandbox } from './sandboxed-forms';
import base from './styles/base.css?inline';
import { decode, formatRoute, type Route, VIEWS } from './viewer/routes';
import { Site } from './viewer/site';
import { failure } from './viewer/view';

const ROUTE_PREFIX = '#/';
const CHECK_INTERVAL_MS = 5 * 60_000;

interface Opened {
  source: Source;
  /** The title where the `name` attribute gives none. */
  defaultName: string;
}

const nameIn = (url: URL) =>
  decode(url.pathname.split('/').findLast(Boolean) ?? url.host).replace(/(\.(zip|tar|tgz|gz|bz2|hg))+$/, '');

/**
 * A repository's history, files and changes. `docs/embedding.md` has the attributes and CSS variables.
 *
 * @example
 * <hg-history src="./repo/" view="file" path="README.md"></hg-history>
 */
export class HgHistory extends LitElement implements Public.HgHistory {
  static override styles = [
    unsafeCSS(base),
    frameStyles('hgwasm-viewer'),
    css`
      .news {
        margin: 0;
        padding: 6px 16px;
        background: var(--selected);
      }
    `,
  ];

  static override properties = {
    src: {},
    name: {},
    view: {},
    rev: {},
    path: {},
    routing: {},
    theme: { reflect: true },
    site: { state: true },
    trail: { state: true },
    error: { state: true },
    loadedShare: { state: true },
    isOutdated: { state: true },
  };

  declare src: string | undefined;
  declare name: string | undefined;
  declare view: string | undefined;
  declare rev: string | undefined;
  declare path: string | undefined;
  declare routing: 'hash' | undefined;
  declare theme: 'light' | 'dark' | undefined;
  declare private site: Site | undefined;
  /** The routes that were visited, where the page's own history is not used. */
  declare private trail: Route[] | undefined;
  declare private error: unknown;
  /** How much of an archive has arrived, from 0 to 1. */
  declare private loadedShare: number | undefined;
  declare private isOutdated: boolean;
  /** Ends the workers and the listeners of one source. */
  private session: AbortController | undefined;
  private opened: Opened | undefined;
  /** Whether `hg-ready` or `hg-error` has told how the source opened. */
  private hasAnnounced = false;
  private shown: Route | undefined;

  override firstUpdated(): void {
    submitFormsInSandbox(this.renderRoot);
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.requestUpdate();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.close();
  }

  override willUpdate(changed: PropertyValues): void {
    const hasNewStart = ['view', 'rev', 'path'].some((name) => changed.has(name));
    if (hasNewStart || changed.has('src') || changed.has('routing')) this.trail = [];
    // A route in the page's URL wins at first. Attributes that change while a view shows then replace it.
    if (hasNewStart && this.routing === 'hash' && this.site?.routeOf(location.hash))
      location.hash = this.site.href(this.startRoute);
    if (changed.has('src')) this.close();
    if (changed.has('name') && this.opened) this.site = this.newSite(this.opened);
    // An update runs even if the element has left the page since it was asked for.
    if (this.isConnected && !this.session) void this.open();
  }

  private close(): void {
    this.session?.abort();
    this.session = undefined;
    this.opened = undefined;
    this.site = undefined;
    this.error = undefined;
    this.loadedShare = undefined;
    this.isOutdated = false;
    this.hasAnnounced = false;
  }

  private async open(): Promise<void> {
    this.close();
    this.session = new AbortController();
    const { signal } = this.session;
    const onProgress = (share: number) => {
      this.loadedShare = share;
    };
    try {
      if (!this.src) throw new HgError('INPUT', 'there is no repository to show', 'set the src attribute');
      const url = new URL(this.src, document.baseURI);
      const source = await openSource(url, { signal, onProgress });
      const asked = source.hg.repo(source.root).overview();
      // `site.track` reports a failure of this query, below.
      const [answer] = await Promise.allSettled([asked]);
      const overview = answer.status === 'fulfilled' ? answer.value : undefined;
      if (signal.aborted) return;
      this.opened = { source, defaultName: overview?.name || nameIn(url) };
      this.site = this.newSite(this.opened);
      this.watchPage(signal);
      // Tracking it fires `hg-ready` or `hg-error` even if the first view makes no query.
      void this.site.track(asked);
      if (overview?.edition) this.watchForNews(overview.edition, url, signal);
    } catch (error) {
      if (signal.aborted) return;
      this.error = error;
      announce(this, 'hg-error', error);
    }
  }

  private newSite({ source, defaultName }: Opened): Site {
    const site = new Site(source.hg, source.root, this.name || defaultName, ROUTE_PREFIX);
    site.isRemote = source.isRemote;
    site.readsAhead = source.readsAhead;
    const settle = (type: string) => (event: Event) => {
      if (this.hasAnnounced || this.opened?.source !== source) return;
      this.hasAnnounced = true;
      announce(this, type, (event as CustomEvent).detail);
    };
    site.addEventListener('idle', settle('hg-ready'));
    site.addEventListener('failure', settle('hg-error'));
    site.addEventListener('go', (event) => {
      const route = (event as CustomEvent<Route>).detail;
      if (this.routing === 'hash') location.hash = site.href(route);
      else this.trail = [...this.trail!, route];
    });
    return site;
  }

  private watchPage(signal: AbortSignal): void {
    addEventListener('hashchange', () => this.requestUpdate(), { signal });
    const forwardKey = (event: KeyboardEvent) => {
      if (this.routing !== 'hash' || event.target !== document.body) return;
      this.renderRoot.querySelector('hgwasm-viewer')?.handleKey(event);
    };
    addEventListener('keydown', forwardKey, { signal });
  }

  /** Polls a published site's index, to offer a newer edition once there is one. */
  private watchForNews(shown: string, url: URL, signal: AbortSignal): void {
    const check = async () => {
      const response = await fetch(`${url.href.replace(/\/?$/, '/')}index.json`, { cache: 'no-cache', signal });
      this.isOutdated = ((await response.json()) as { edition: string }).edition !== shown;
    };
    const checkIfVisible = () => {
      if (!document.hidden) check().catch(goWithout('news of a later edition'));
    };
    const timer = setInterval(checkIfVisible, CHECK_INTERVAL_MS);
    signal.addEventListener('abort', () => clearInterval(timer));
    for (const type of ['visibilitychange', 'online']) addEventListener(type, checkIfVisible, { signal });
  }

  private get defaultView(): Route['view'] {
    if (this.path) return 'file';
    return this.rev ? 'changeset' : 'summary';
  }

  /** The route that the attributes name. One that was removed is null, and counts as absent, like an empty one. */
  private get startRoute(): Route {
    const wanted = this.view || this.defaultView;
    const view = VIEWS.find((known) => known === wanted) ?? 'summary';
    return { view, rev: this.rev || undefined, path: this.path || undefined };
  }

  private currentRoute(site: Site): Route {
    const route = (this.routing === 'hash' ? site.routeOf(location.hash) : this.trail?.at(-1)) ?? this.startRoute;
    // An equal route stays the same object, so that nothing is drawn again.
    if (!this.shown || formatRoute(this.shown) !== formatRoute(route)) this.shown = route;
    return this.shown;
  }

  private renderReopen(label: string) {
    return html`<button class="small" @click=${() => this.open()}>${label}</button>`;
  }

  private renderNews() {
    if (!this.isOutdated) return nothing;
    return html`<p class="news" role="status">A newer version was published. ${this.renderReopen('Show it')}</p>`;
  }

  private renderBack() {
    const { trail } = this;
    if (!trail?.length) return nothing;
    const goBack = () => {
      this.trail = trail.slice(0, -1);
    };
    return html`<button class="small" aria-label="Back" @click=${goBack}>←</button>`;
  }

  override render() {
    const { site, error, loadedShare } = this;
    if (error)
      return html`${failure(error)}
        <p class="remark">${this.renderReopen('Try again')}</p>`;
    if (!site) {
      const percentage = loadedShare ? `${Math.round(loadedShare * 100)}%` : nothing;
      return html`<p class="waiting" role="status">Opening the repository… ${percentage}</p>`;
    }
    return html`
      ${this.renderNews()}
      <hgwasm-viewer .site=${site} .route=${this.currentRoute(site)}>${this.renderBack()}</hgwasm-viewer>
    `;
  }
}
