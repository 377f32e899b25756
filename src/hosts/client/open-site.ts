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
  /** Whether most queries are answered without the engine, each from a few small requests. */
  readonly answersDirectly: boolean;
  /** Runs a command in the repository. */
  run: Hg['run'];
  /** Stops the workers. Calls that are under way reject with the code `CLOSED`. */
  close(): Promise<void>;
}

export interface OpenSiteOptions {
  /** Cancels the opening. */
  signal?: AbortSignal;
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

/** Resolves to false unless a site of today's version is there. */
async function openReader(reader: WorkerLink<SiteService>, base: string, signal?: AbortSignal): Promise<boolean> {
  const index = await fetchIndex(base, signal);
  if (index?.hgwasm !== SITE_VERSION) return false;
  await reader.send((service) => service.open(base, index as SiteIndex));
  return true;
}

/** What the reader leaves unanswered goes to the engine. */
function queriesThrough(reader: WorkerLink<SiteService> | undefined, engine: LazyEngine): RepoQueries {
  const query = (name: keyof RepoQueries) => async (argument: never) => {
    const answer = await reader?.send((service) => service.query(name, argument));
    return answer ?? (await engine.get()).repo(ROOT)[name](argument);
  };
  return Object.fromEntries(QUERY_NAMES.map((name) => [name, query(name)])) as unknown as RepoQueries;
}

/**
 * Opens a published site, or a folder with a plain `.hg`. A site answers most queries without the engine.
 *
 * @example
 * const site = await openSite('https://example.com/history/repo/');
 * const { items } = await site.repo.log({ limit: 20 });
 */
export async function openSite(url: string | URL, { signal }: OpenSiteOptions = {}): Promise<HostedRepository> {
  requireFeatures();
  signal?.throwIfAborted();
  const address = absoluteUrl(url);
  const engine = new LazyEngine(address);
  // It starts while the index is on its way.
  const reader = new WorkerLink<SiteService>(readerUrl);
  const stopReader = () => reader.stop(closedError('openSite'));
  const close = async () => {
    stopReader();
    await engine.close();
  };
  const cancel = () => void close();
  signal?.addEventListener('abort', cancel);
  try {
    const answersDirectly = await openReader(reader, baseOfSite(address), signal);
    if (!answersDirectly) {
      stopReader();
      await engine.get();
    }
    const repo = queriesThrough(answersDirectly ? reader : undefined, engine);
    const run: Hg['run'] = async (args, options) => (await engine.get()).run(args, { cwd: ROOT, ...options });
    return { repo, answersDirectly, run, close };
  } catch (error) {
    await close();
    throw signal?.aborted ? signal.reason : error;
  } finally {
    signal?.removeEventListener('abort', cancel);
  }
}
