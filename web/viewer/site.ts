import type { Hg, RepoQueries } from '../../src/index';
import { formatRoute, parseRoute, type Route } from './routes';

type Query = (argument: unknown) => Promise<unknown>;

/** How many answers that were read ahead are kept. */
const MOST_KEPT = 24;

function wrapQueries(
  repo: RepoQueries,
  wrap: (key: string, ask: () => Promise<unknown>) => Promise<unknown>,
): RepoQueries {
  const wrapped = Object.entries<Query>(repo as unknown as Record<string, Query>).map(([name, ask]) => [
    name,
    (argument: unknown) => wrap(JSON.stringify([name, argument]), () => ask(argument)),
  ]);
  return Object.fromEntries(wrapped) as RepoQueries;
}

/** One repository in one viewer: what all of its views share. */
export class Site extends EventTarget {
  readonly repo: RepoQueries;
  /** The same queries, for reading ahead. They are not tracked, and `repo` reuses their answers. */
  readonly ahead: RepoQueries;
  /** The reader's choice for text that is not UTF-8. */
  encoding: string | undefined;
  /** Whether queries cost requests to a host. The views then read less. */
  isRemote = false;
  /** Whether the likely next view is read before it is asked for. */
  readsAhead = false;
  private pending = 0;
  /** The answers that were read ahead, the latest last. */
  private readonly kept = new Map<string, Promise<unknown>>();
  private readonly subrepos = new Map<string, Site>();

  /** `prefix` goes before each route in links. */
  constructor(
    private readonly hg: Pick<Hg, 'repo' | 'run'>,
    private readonly root: string,
    readonly name: string,
    private readonly prefix: string,
    /** For a subrepository: the outermost site, and the path from there. */
    readonly nesting?: { outer: Site; path: string },
  ) {
    super();
    const repo = hg.repo(root);
    this.repo = wrapQueries(repo, (key, ask) => this.track(this.kept.get(key) ?? ask()));
    this.ahead = wrapQueries(repo, (key, ask) => this.keep(key, this.kept.get(key) ?? ask()));
  }

  private keep(key: string, answer: Promise<unknown>): Promise<unknown> {
    const { kept } = this;
    kept.delete(key);
    kept.set(key, answer);
    if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value!);
    // The caller reports a failure. A view that needs this answer later must ask again.
    void Promise.allSettled([answer]).then(([{ status }]) => status === 'rejected' && kept.delete(key));
    return answer;
  }

  /**
   * Fires `failure` if the work fails, and `idle` once no work is left. `idle` waits for a timer, as a view often
   * starts its next query when one ends.
   */
  track<Value>(work: Promise<Value>): Promise<Value> {
    if (this.nesting) return this.nesting.outer.track(work);
    this.pending++;
    void work
      .catch((error: unknown) => this.dispatchEvent(new CustomEvent('failure', { detail: error })))
      .finally(() => setTimeout(() => this.finishWork()));
    return work;
  }

  private finishWork(): void {
    this.pending--;
    if (!this.pending) this.dispatchEvent(new Event('idle'));
  }

  /** This site, or that of the subrepository which the route names. */
  siteOf({ in: path }: Route): Site {
    if (!path) return this;
    const { hg, root, prefix, subrepos } = this;
    const inner =
      subrepos.get(path) ?? new Site(hg, `${root}/${path}`, path.split('/').at(-1)!, prefix, { outer: this, path });
    inner.isRemote = this.isRemote;
    subrepos.set(path, inner);
    return inner;
  }

  href(route: Route): string {
    return this.prefix + formatRoute({ in: this.nesting?.path, ...route });
  }

  routeOf(href: string): Route | undefined {
    return href.startsWith(this.prefix) ? parseRoute(href.slice(this.prefix.length)) : undefined;
  }

  go(route: Route): void {
    const { nesting } = this;
    (nesting?.outer ?? this).dispatchEvent(new CustomEvent('go', { detail: { in: nesting?.path, ...route } }));
  }

  /** Saves a command's output as a file. */
  async download(args: string[], fileName: string): Promise<void> {
    const { exitCode, stdoutBytes, stderr } = await this.hg.run(args, { cwd: this.root, env: { HGPLAIN: '1' } });
    if (exitCode) throw new Error(stderr.replace(/^abort: /, ''));
    saveFile(new Blob([stdoutBytes as Uint8Array<ArrayBuffer>]), fileName);
  }
}

/** Starts a download. The MIME type keeps a browser from showing the content as a page. */
export function saveFile(content: Blob, name: string): void {
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
