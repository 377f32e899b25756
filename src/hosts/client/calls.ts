/** The calls during which the worker talks back to the page. */
import { proxy, type Remote } from 'comlink';
import { concatBytes } from '../../foundation/base/bytes';
import { HgError, messageOf } from '../../foundation/base/errors';
import type { Caller, HookEvent, LoadResult, Outcome, Progress, SaveResult } from '../service/protocol';
import type { Service } from '../service/service';
import { exchangeThrough } from '../../foundation/ui/fetch-exchange';
import type { HttpExchange } from '../../foundation/ui/host';
import type { Connection } from './connection';
import { openSource, type Source, takeBatch } from './sources';
import type { Hook, LoadOptions, RunOptions, RunResult } from './types';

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
    (callback?: (...args: never[]) => unknown) =>
    async (...args: never[]) => {
      try {
        return either.aborted ? undefined : await callback?.(...args);
      } catch (error) {
        failure.abort(error);
        return undefined;
      }
    };
  const callbacks = Object.entries({
    ...handlers,
    progress: (progress: Progress) => {
      onProgress?.(progress);
    },
  }).map(([name, callback]) => [name, guarded(callback)]);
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

async function whyHookFails(hook: Hook, event: HookEvent): Promise<string | undefined> {
  try {
    return (await hook(event)) === false ? 'failed' : undefined;
  } catch (error) {
    return `failed: ${messageOf(error)}`;
  }
}

export async function run(
  connection: Connection,
  args: readonly string[],
  options: RunOptions = {},
): Promise<RunResult> {
  if (!Array.isArray(args) || args.some((arg) => typeof arg !== 'string'))
    throw new HgError('INPUT', "run() takes an array of strings, such as ['log', '-l', '3']");
  const {
    cwd,
    env,
    stdin,
    terminalColumns,
    showEscapes,
    onOutput,
    onProgress,
    onPrompt,
    onEdit,
    hooks = {},
    mergeTools = {},
  } = options;
  const collected: Record<'stdout' | 'stderr', Uint8Array[]> = { stdout: [], stderr: [] };
  const decoders = { stdout: utf8(), stderr: utf8() };
  const exchanges = new Map<number, HttpExchange>();
  const settled = <Value>(step: Promise<Value>) =>
    step.then(
      (value) => ({ value }),
      (error: unknown) => ({ failure: messageOf(error) }),
    );
  const handlers: Handlers = {
    startRequest: (id, request) => settled(exchanges.set(id, exchangeThrough(options.fetch!, request)).get(id)!.head),
    readResponse: (id) => settled(exchanges.get(id)!.read()),
    cancelRequest: (id) => exchanges.get(id)!.cancel(),
    output(stream, bytes) {
      if (onOutput) onOutput({ stream, bytes, text: decoders[stream].decode(bytes, { stream: true }) });
      else collected[stream].push(bytes);
    },
    hook: (event) => whyHookFails(hooks[event.type]!, event),
    mergeFile: async (tool, file) => (await mergeTools[tool]!(file)) ?? undefined,
    prompt: async (prompt) => (await onPrompt!(prompt)) ?? undefined,
    edit: async (text, name) => (await onEdit!(text, name)) ?? undefined,
  };
  const has = {
    prompt: !!onPrompt,
    edit: !!onEdit,
    progress: !!onProgress,
    fetch: !!options.fetch,
    hooks: Object.keys(hooks),
    mergeTools: Object.keys(mergeTools),
  };
  const exitCode = await converse(connection, options, handlers, (service, caller) =>
    service.run({ args, cwd, env, stdin, terminalColumns, showEscapes, has }, caller),
  ).finally(() => exchanges.forEach((exchange) => exchange.cancel()));
  const stdoutBytes = concatBytes(collected.stdout);
  // Large or binary output is often never read as text.
  let stdout: string | undefined;
  return {
    exitCode,
    get stdout() {
      return (stdout ??= utf8().decode(stdoutBytes));
    },
    set stdout(text) {
      stdout = text;
    },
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

export async function saveTo(
  connection: Connection,
  path: string,
  folder: FileSystemDirectoryHandle,
  options: LoadOptions = {},
): Promise<SaveResult> {
  if (!globalThis.FileSystemDirectoryHandle || !(folder instanceof FileSystemDirectoryHandle))
    throw new HgError(
      'INPUT',
      'saveTo() takes a directory handle',
      'where the browser has no showDirectoryPicker(), use save()',
    );
  return converse(connection, options, {}, (service, caller) => service.saveTo(path, folder, caller));
}
