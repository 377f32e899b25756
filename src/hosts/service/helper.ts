import { transfer, wrap } from 'comlink';
import { HgError } from '../../foundation/base/errors';
import { goWithout } from '../../foundation/base/optional-work';
import { startWorker } from '../../foundation/base/workers';
import type { Helper } from '../../foundation/ui/host';

let helperUrl: string | undefined;
let helper: Promise<Helper | undefined> | undefined;

export function useHelperWorker(url: string): void {
  helperUrl = url;
}

async function start(url: string): Promise<Helper> {
  const worker = startWorker(url);
  const remote = wrap<Helper & { start(): void }>(worker);
  const failed = new Promise<never>((_, reject) =>
    worker.addEventListener('error', () => reject(new HgError('INTERNAL', 'the helper worker failed'))),
  );
  await Promise.race([remote.start(), failed]);
  return {
    check: (batch) => Promise.race([remote.check(transfer(batch, [batch.data.buffer])), failed]),
    survey: (batch) => Promise.race([remote.survey(transfer(batch, [batch.data.buffer])), failed]),
  };
}

/** Undefined with one core, or where a worker cannot start another. The engine then does the work itself. */
export async function openHelper(): Promise<Helper | undefined> {
  if (!helperUrl || !(navigator.hardwareConcurrency > 1)) return undefined;
  helper ??= start(helperUrl).catch(goWithout('the second worker'));
  return helper;
}
