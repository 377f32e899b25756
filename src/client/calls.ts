/** The calls during which the worker talks back to the page. */
import { proxy, type Remote } from 'comlink';
import { concatBytes } from '../base/bytes';
import { HgError } from '../base/errors';
import type { Caller, LoadResult, Outcome, Progress } from '../service/protocol';
import type { Service } from '../service/service';
import type { Connection } from './connection';
import { openSource, type Source, takeBatch } from './sources';
import type { LoadOptions, RunOptions, RunResult } from './types';

const utf8 = () => new TextDecoder('utf-8', { ignoreBOM: true });

type Handlers = Partial<Omit<Caller, 'beforeCommit' | 'finish' | 'progress'>>;

/** A callback that throws cancels the call, which then rejects with that error. */
async function converse<Value>(
  connection: Connection,
  { signal, onProgress }: LoadOptions,
  handlers: Handlers,
  request: (service: Remote<Service>, caller: Caller) => Promise<Outcome<Value>>,
): Promise<Value> {
  const failure = new AbortController();
  const either = signal ? AbortSignal.any([signal, failure.signal]) : failure.signal;
  const guarded =
    <Args extends unknown[], Result>(callback?: (...args: Args) => Result) =>
    async (...args: Args) => {
      try {
        return either.aborted ? undefined : await callback?.(...args);
      } catch (error) {
        return void failure.abort(error);
      }
    };
  const callbacks = Object.entries({ ...handlers, progress: (progress: Progress) => void onProgress?.(progress) }).map(
    ([name, callback]) => [name, guarded<never[], unknown>(callback)],
  );
  try {
    return await connection.write(
      (service, beforeCommit) =>
        request(service, proxy({ ...Object.fromEntries(callbacks), beforeCommit, finish() {} })),
      either,
    );
  } catch (error) {
    throw failure.signal.aborted ? failure.signal.reason : error;
  }
}

export async function run(
  connection: Connection,
  args: readonly string[],
  options: RunOptions = {},
): Promise<RunResult> {
  if (!Array.isArray(args) || args.some((arg) => typeof arg !== 'string'))
    throw new HgError('INPUT', "run() takes an array of strings, such as ['log', '-l', '3']");
  const { cwd, env, stdin, onOutput, onProgress, onPrompt, onEdit } = options;
  const collected: Record<'stdout' | 'stderr', Uint8Array[]> = { stdout: [], stderr: [] };
  const decoders = { stdout: utf8(), stderr: utf8() };
  const handlers: Handlers = {
    output: (stream, bytes) =>
      void (onOutput
        ? onOutput({ stream, bytes, text: decoders[stream].decode(bytes, { stream: true }) })
        : collected[stream].push(bytes)),
    prompt: async (prompt) => (await onPrompt!(prompt)) ?? undefined,
    edit: async (text, name) => (await onEdit!(text, name)) ?? undefined,
  };
  const has = { prompt: !!onPrompt, edit: !!onEdit, progress: !!onProgress };
  const exitCode = await converse(connection, options, handlers, (service, caller) =>
    service.run({ args, cwd, env, stdin, has }, caller),
  );
  const stdoutBytes = concatBytes(collected.stdout);
  return {
    exitCode,
    stdout: utf8().decode(stdoutBytes),
    stderr: utf8().decode(concatBytes(collected.stderr)),
    stdoutBytes,
  };
}

export async function load(
  connection: Connection,
  given: Source,
  path: string,
  options: LoadOptions = {},
): Promise<LoadResult> {
  const { source, entries } = openSource(given);
  const nextEntries = () =>
    takeBatch(entries).catch((error: Error) =>
      Promise.reject(new HgError('EIO', `the folder cannot be read: ${error.message}`)),
    );
  return converse(connection, options, { nextEntries }, (service, caller) => service.load(source, path, caller));
}
