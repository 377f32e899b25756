import { css, html, LitElement, nothing, type PropertyValues, unsafeCSS } from 'lit';
import { createHg, type Hg, HgError } from '../src/index';
import type * as Public from './elements-on-server';
import { announce, frameStyles } from './element-frame';
import { goWithout } from './failures';
import base from './styles/base.css?inline';
import { decode, formatRoute, type Route, VIEWS } from './viewer/routes';
import { Site } from './viewer/site';
import { failure } from './viewer/view';

const ROOT = '/repository';
const CHECK_INTERVAL_MS = 5 * 60_000;

const nameIn = (url: URL) =>
  decode(url.pathname.split('/').findLast(Boolean) ?? url.host).replace(/(\.(zip|tar|tgz|gz|bz2|hg))+$/, '');

/** Tries the address both as an archive and as a folder. If it ends in a file extension, the archive comes first. */
async function openSource(hg: Hg, url: URL, onProgress: (share: number) => void): Promise<string> {
  const load = async () =>
    (await hg.load(url, ROOT, { onProgress: ({ done, total }) => total && onProgress(done / total) })).repositories[0]!;
  const mount = () => hg.mount(url, ROOT).then(() => ROOT);
  const looksLikeFile = /\.\w+$/.test(url.pathname);
  const first = looksLikeFile ? load : mount;
  const second = looksLikeFile ? mount : load;
  try {
    return await first();
  } catch (likelier) {
    // If both fail, the way that the address suggests has the more useful reason.
    const root = await second().catch(goWithout(`another way to open ${url.pathname}`));
    if (root === undefined) throw likelier;
    return root;
  }
}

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
  /** Ends the worker and the listeners of one source. */
  private session: AbortController | undefined;
  private shown: Route | undefined;

  override connectedCallback(): void {
    super.connectedCallback();
    if (this.hasUpdated) void this.open();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.session?.abort();
  }

  override willUpdate(changed: PropertyValues): void {
    if (['view', 'rev', 'path', 'src'].some((name) => changed.has(name))) this.trail = [];
    if (changed.has('src') || !this.hasUpdated) void this.open();
  }

  private async open(): Promise<void> {
    this.session?.abort();
    this.session = new AbortController();
    const { signal } = this.session;
    this.site = undefined;
    this.error = undefined;
    this.loadedShare = undefined;
    this.isOutdated = false;
    try {
      if (!this.src) throw new HgError('INPUT', 'there is no repository to show', 'set the src attribute');
      const url = new URL(this.src, document.baseURI);
      const hg = await createHg({ database: null });
      if (signal.aborted) return hg.close();
      signal.addEventListener('abort', () => void hg.close());
      const root = await openSource(hg, url, (share) => {
        this.loadedShare = share;
      });
      const asked = hg.repo(root).overview();
      // `site.track` reports a failure of this query, below.
      const [answer] = await Promise.allSettled([asked]);
      const overview = answer.status === 'fulfilled' ? answer.value : undefined;
      if (signal.aborted) return;
      this.site = new Site(hg, root, this.name ?? (overview?.name || nameIn(url)), '#/');
      this.watch(this.site, signal);
      // Tracking it fires `hg-ready` or `hg-error` even if the first view makes no query.
      void this.site.track(asked);
      if (overview?.edition) this.watchForNews(overview.edition, url, signal);
    } catch (error) {
      if (signal.aborted) return;
      this.error = error;
      announce(this, 'hg-error', error);
    }
  }

  private watch(site: Site, signal: AbortSignal): void {
    const first = new AbortController();
    const settle = (type: string) => (event: Event) => {
      first.abort();
      if (!signal.aborted) announce(this, type, (event as CustomEvent).detail);
    };
    site.addEventListener('idle', settle('hg-ready'), first);
    site.addEventListener('failure', settle('hg-error'), first);
    site.addEventListener('go', (event) => {
      const route = (event as CustomEvent<Route>).detail;
      if (this.routing === 'hash') location.hash = site.href(route);
      else this.trail = [...this.trail!, route];
    });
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

  private currentRoute(site: Site): Route {
    const { view = this.defaultView, rev, path } = this;
    const start = { view: VIEWS.find((known) => known === view) ?? 'summary', rev, path };
    const route = (this.routing === 'hash' ? site.routeOf(location.hash) : this.trail?.at(-1)) ?? start;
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
