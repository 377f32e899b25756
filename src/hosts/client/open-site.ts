// oxlint-disable-next-line import/default -- the bundler makes this export
import readerUrl from '../../../workers/site?worker&url';
import { baseOfSite, fetchIndex, SITE_VERSION } from '../../foundation/vfs/static/site-index';
import type { RepoQueries } from '../service/queries/query-types';
import type { SiteIndex } from '../service/site/format';
import type { SiteService } from '../service/site/site-service';
import { createHg, QUERY_NAMES } from './create-hg';
import { requireFeatures } from './features';
import { absoluteUrl } from './sources';
import type { Hg } from './types';
import { closedError, WorkerLink } from './worker-link';

const ROOT = '/site';

/** A repository on a static host, read-only. */
export interface HostedRepository {
  readonly repo: RepoQueries;
  /** Runs a command in the repository. */
  run: Hg['run'];
  /** Stops the workers. Calls that are under way reject with the code `CLOSED`. */
  close(): Promise<void>;
}

/** The engine, with the repository mounted. It starts on first use, and again after a start that failed. */
class LazyEngine {
  private starting: Promise<Hg> | undefined;
  private hg: Hg | undefined;
  private isClosed = false;

  constructor(private readonly url: string) {}

  private async start(): Promise<Hg> {
    try {
      this.hg = await createHg({ database: null });
      if (this.isClosed) throw closedError('openSite');
      await this.hg.mount(this.url, ROOT);
      return this.hg;
    } catch (error) {
      this.starting = undefined;
      await this.hg?.close();
      throw error;
    }
  }

  async get(): Promise<Hg> {
    if (this.isClosed) throw closedError('openSite');
    this.starting ??= this.start();
    return this.starting;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.hg?.close();
  }
}

/** Undefined unless a site of today's version is there. The worker starts while the index is on its way. */
async function startReader(base: string): Promise<WorkerLink<SiteService> | undefined> {
  const reader = new WorkerLink<SiteService>(readerUrl);
  let isOpen = false;
  try {
    const index = await fetchIndex(base);
    if (index?.hgwasm !== SITE_VERSION) return undefined;
    await reader.send((service) => service.open(base, index as SiteIndex));
    isOpen = true;
    return reader;
  } finally {
    if (!isOpen) reader.stop(closedError('openSite'));
  }
}

/**
 * Opens a published site, or a folder with a plain `.hg`. A site answers most queries without the engine.
 *
 * @example
 * const site = await openSite('https://example.com/history/repo/');
 * const { items } = await site.repo.log({ limit: 20 });
 */
export async function openSite(url: string | URL): Promise<HostedRepository> {
  requireFeatures();
  const address = absoluteUrl(url);
  const engine = new LazyEngine(address);
  const reader = await startReader(baseOfSite(address));
  if (!reader) await engine.get();
  const query = (name: keyof RepoQueries) => async (argument: never) =>
    (await reader?.send((service) => service.query(name, argument))) ?? (await engine.get()).repo(ROOT)[name](argument);
  return {
    repo: Object.fromEntries(QUERY_NAMES.map((name) => [name, query(name)])) as unknown as RepoQueries,
    run: async (args, options) => (await engine.get()).run(args, { cwd: ROOT, ...options }),
    async close() {
      reader?.stop(closedError('openSite'));
      await engine.close();
    },
  };
}
