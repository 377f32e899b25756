/** Reads ahead on a remote site: the view that a link leads to, and the views that are likely to come next. */
import type { ReactiveController } from 'lit';
import { goWithout } from '../failures';
import {
  FIRST_BYTES,
  readAnnotation,
  readChangeset,
  readComparison,
  readFileLog,
  readFolder,
  readNewest,
  readSides,
  readSummary,
  readText,
  type Source,
} from './readings';
import { formatRoute, type Route } from './routes';
import type { Site } from './site';

/** A pointer, or the focus, that only passes over a link leaves it sooner. */
const LINGER_MS = 70;

/** Searches and the activity are left out, as they read much, or need the engine. */
const READINGS: Partial<Record<Route['view'], (source: Source, route: Route) => Promise<unknown> | undefined>> = {
  summary: readSummary,
  log: (source, { q }) => (q ? undefined : readNewest(source)),
  changeset: async (source, route) => (await readChangeset(source, route)).diff,
  compare: async (source, route) => (await readComparison(source, route))?.diff,
  tree: readFolder,
  file: (source, route) => readText(source, route, FIRST_BYTES),
  raw: (source, route) => readText(source, route, FIRST_BYTES),
  history: (source, route) => readFileLog(source, route),
  annotate: readAnnotation,
  sides: readSides,
  refs: ({ repo }) => repo.refs(),
};

/** Whether the reader has asked the browser to use little data. */
export const savesData = () => !!(navigator as { connection?: { saveData?: boolean } }).connection?.saveData;

/** Routes that differ only in their lines or their search show the same pane. */
const paneOf = (route: Route) => formatRoute({ ...route, lines: undefined, q: undefined });

type Host = HTMLElement & { site: Site; route: Route };

export class Prefetcher implements ReactiveController {
  private watched: Site | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly host: Host) {}

  hostConnected(): void {
    const root = this.host.shadowRoot!;
    for (const type of ['mouseover', 'focusin', 'touchstart'])
      root.addEventListener(type, this.approach, { passive: true });
    for (const type of ['mouseout', 'touchmove']) root.addEventListener(type, this.leave, { passive: true });
    this.hostUpdate();
  }

  hostUpdate(): void {
    this.watch(this.host.site);
  }

  hostDisconnected(): void {
    this.leave();
    this.watch(undefined);
  }

  private watch(site: Site | undefined): void {
    if (site === this.watched) return;
    this.watched?.removeEventListener('idle', this.useIdleTime);
    site?.addEventListener('idle', this.useIdleTime);
    this.watched = site;
  }

  /** Undefined where nothing should be read ahead. Only the engine reads a subrepository. */
  private sourceFor(route: Route): Source | undefined {
    const site = this.watched;
    return site?.readsAhead && !route.in && !savesData() ? { repo: site.ahead, encoding: site.encoding } : undefined;
  }

  private prefetch(route: Route): void {
    const source = this.sourceFor(route);
    if (source) READINGS[route.view]?.(source, route)?.catch(goWithout('reading ahead'));
  }

  private readonly approach = (event: Event): void => {
    this.leave();
    const route = this.host.site.routeOf((event.target as Element).closest('a')?.getAttribute('href') ?? '');
    if (!route || paneOf(route) === paneOf(this.host.route)) return;
    this.timer = setTimeout(() => this.prefetch(route), event.type === 'touchstart' ? 0 : LINGER_MS);
  };

  private readonly leave = (): void => clearTimeout(this.timer);

  private readonly useIdleTime = (): void => {
    const readLikely = () => this.readLikely().catch(goWithout('reading ahead'));
    (globalThis.requestIdleCallback ?? setTimeout)(() => void readLikely());
  };

  private async readLikely(): Promise<void> {
    const { route, shadowRoot } = this.host;
    const source = this.sourceFor(route);
    if (!source) return;
    const likely =
      route.view === 'summary'
        ? (await readNewest(source)).items.slice(0, 1)
        : shadowRoot!.querySelector('hgwasm-history-list')?.neighbours();
    for (const { node } of likely ?? []) this.prefetch({ view: 'changeset', rev: node });
  }
}
