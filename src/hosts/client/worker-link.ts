import { type Remote, wrap } from 'comlink';
import { HgError } from '../../foundation/base/errors';
import { startWorker } from '../../foundation/base/workers';
import type { Outcome } from '../service/protocol';

/** `opener` is the function that gave what was closed. */
export function closedError(opener: string): HgError {
  return new HgError('CLOSED', 'this hgwasm instance was closed', `call ${opener}() for a new one`);
}

/** One worker. Stopping it rejects the calls that it has not answered. */
export class WorkerLink<Offered> {
  private readonly worker: Worker;
  private readonly service: Remote<Offered>;
  private readonly waiting = new Set<(reason: Error) => void>();
  private failure: Error | undefined;

  constructor(url: string) {
    this.worker = startWorker(url);
    this.service = wrap<Offered>(this.worker);
    this.worker.addEventListener('error', (event) => {
      const cause = event.message || 'its script could not be loaded';
      this.stop(new HgError('INTERNAL', `the worker failed: ${cause}`, 'check that all of dist/ is served'));
    });
  }

  async send<Value>(request: (service: Remote<Offered>) => Promise<Outcome<Value>>): Promise<Value> {
    if (this.failure) throw this.failure;
    const outcome = await new Promise<Outcome<Value>>((resolve, reject) => {
      this.waiting.add(reject);
      const refuse = (error: Error) =>
        reject(new HgError('INPUT', `an argument cannot be sent to the worker: ${error.message}`));
      void request(this.service)
        .then(resolve, refuse)
        .finally(() => this.waiting.delete(reject));
    });
    if ('error' in outcome) throw new HgError(outcome.error.code, outcome.error.message, outcome.error.hint);
    return outcome.value;
  }

  stop(reason: Error): void {
    this.failure ??= reason;
    this.worker.terminate();
    for (const reject of this.waiting) reject(reason);
  }
}
