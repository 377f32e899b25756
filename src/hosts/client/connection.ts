import { proxy, type Remote } from 'comlink';
// oxlint-disable-next-line import/default -- the bundler makes this export
import engineUrl from '../../../workers/engine?worker&url';
import { goWithout } from '../../foundation/base/optional-work';
import type { Outcome, Sharing } from '../service/protocol';
import type { Service } from '../service/service';
import { MemoryStorage } from '../../foundation/vfs/packs/memory-storage';
import { closedError, WorkerLink } from './worker-link';

type Request<Value> = (service: Remote<Service>) => Promise<Outcome<Value>>;

/** The reason with which a replaced worker's unanswered calls reject. */
class Replaced extends Error {}

function abortError(): DOMException {
  return new DOMException('The operation was cancelled.', 'AbortError');
}

/** One worker with the engine in it. */
class Engine extends WorkerLink<Service> {
  readonly ready: Promise<boolean>;

  constructor(
    database: Sharing | MemoryStorage,
    extensions: [name: string, url: string][],
    mounts: [url: string, path: string][] = [],
  ) {
    super(engineUrl);
    this.ready = this.send((service) =>
      database instanceof MemoryStorage
        ? service.open(undefined, proxy(database), mounts, extensions)
        : service.open(database, undefined, mounts, extensions),
    );
  }
}

/** Sends the page's calls to the worker. Cancelling a call replaces the worker, so its unstored changes are lost. */
export class Connection {
  private engine: Engine;
  private lastWrite: Promise<unknown> = Promise.resolve();
  private isClosed = false;
  private readonly mounts: [url: string, path: string][] = [];

  constructor(
    private readonly database: Sharing | MemoryStorage,
    private readonly extensions: [name: string, url: string][],
  ) {
    this.engine = new Engine(database, extensions);
  }

  /** Resolves once the worker has opened its storage, or to false if the browser has no IndexedDB. */
  get ready(): Promise<boolean> {
    return this.engine.ready;
  }

  /** For calls that change nothing. If cancelling another call replaces the worker meanwhile, the request is sent again. */
  async read<Value>(request: Request<Value>): Promise<Value> {
    try {
      const { engine } = this;
      await engine.ready;
      return await engine.send(request);
    } catch (error) {
      if (error instanceof Replaced) return this.read(request);
      throw error;
    }
  }

  /** Calls that may change files run one at a time, in order. Once `request` calls `beginCommit`, `signal` is ignored. */
  write<Value>(
    request: (service: Remote<Service>, beginCommit: () => void) => Promise<Outcome<Value>>,
    signal?: AbortSignal,
  ): Promise<Value> {
    let stage: 'queued' | 'running' | 'committing' = 'queued';
    return new Promise<Value>((resolve, reject) => {
      if (signal?.aborted) throw abortError();
      const cancel = () => {
        if (stage === 'running') this.replaceEngine();
        if (stage !== 'committing') reject(abortError());
      };
      const beginCommit = () => {
        stage = 'committing';
      };
      const run = async () => {
        const { engine } = this;
        await engine.ready;
        if (signal?.aborted) throw abortError();
        stage = 'running';
        return engine.send((service) => request(service, beginCommit));
      };
      signal?.addEventListener('abort', cancel);
      this.lastWrite = this.lastWrite
        .then(run)
        .then(resolve, reject)
        .finally(() => signal?.removeEventListener('abort', cancel));
    });
  }

  /** A mount lives in the worker, so each later worker is told of it again. */
  async mount(url: string, path: string): Promise<void> {
    await this.read((service) => service.mount(url, path));
    this.mounts.push([url, path]);
  }

  private replaceEngine(): void {
    if (this.isClosed) return;
    this.engine.stop(new Replaced());
    this.engine = new Engine(this.database, this.extensions, this.mounts);
    const sweeping = this.write((service) => service.sweep());
    sweeping.catch((error: unknown) => this.isClosed || goWithout('tidying up after a cancelled call')(error));
  }

  close(): void {
    this.isClosed = true;
    this.engine.stop(closedError('createHg'));
  }
}
