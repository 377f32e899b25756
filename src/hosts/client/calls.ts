/** `run`, `load` and `saveTo`: the calls during which the worker calls back into the page. */
import { proxy, type Remote } from 'comlink';
import { concatBytes } from '../../foundation/base/bytes';
import { HgError, messageOf } from '../../foundation/base/errors';
import type {
  Caller,
  HookEvent,
  LoadResult,
  Outcome,
  OutputStream,
  Progress,
  RunRequest,
  SaveResult,
} from '../service/protocol';
import type { Service } from '../service/service';
import { exchangeThrough } from '../../foundation/ui/fetch-exchange';
import type { HttpExchange } from '../../foundation/ui/host';
import type { Connection } from './connection';
import { openSource, type Source, takeBatch } from './sources';
import type { Hook, LoadOptions, RunOptions, RunResult } from './types';

const utf8 = () => new TextDecoder('utf-8', { ignoreBOM: true });

type Handlers = Partial<Omit<Caller, 'beforeCommit' | 'finish' | 'progress'>>;
type CollectedOutput = Record<OutputStream, Uint8Array[]>;

/**
 * Makes one writing call, during which the worker may call `handlers`. A handler that throws cancels the call, which
 * then rejects with that error.
 */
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

/** Why a step failed goes to the worker as text, as errors do not keep their class on the way. */
function settle<Value>(step: Promise<Value>): Promise<{ value: Value } | { failure: string }> {
  return step.then(
    (value) => ({ value }),
    (error: unknown) => ({ failure: messageOf(error) }),
  );
}

/** Makes the worker's HTTP requests with the page's own `fetch`. `exchanges` collects them by their ids. */
function requestHandlers(options: RunOptions, exchanges: Map<number, HttpExchange>): Handlers {
  return {
    startRequest(id, request) {
      const exchange = exchangeThrough(options.fetch!, request);
      exchanges.set(id, exchange);
      return settle(exchange.head);
    },
    readResponse: (id) => settle(exchanges.get(id)!.read()),
    cancelRequest: (id) => exchanges.get(id)!.cancel(),
  };
}

/** The worker calls each of these only if `callbacksOffered` said that the page has it. */
function callbackHandlers({ hooks = {}, mergeTools = {}, onPrompt, onEdit }: RunOptions): Handlers {
  return {
    hook: (event) => whyHookFails(hooks[event.type]!, event),
    mergeFile: async (tool, file) => (await mergeTools[tool]!(file)) ?? undefined,
    prompt: async (prompt) => (await onPrompt!(prompt)) ?? undefined,
    edit: async (text, name) => (await onEdit!(text, name)) ?? undefined,
  };
}

function callbacksOffered(options: RunOptions): RunRequest['has'] {
  return {
    prompt: !!options.onPrompt,
    edit: !!options.onEdit,
    progress: !!options.onProgress,
    fetch: !!options.fetch,
    hooks: Object.keys(options.hooks ?? {}),
    mergeTools: Object.keys(options.mergeTools ?? {}),
  };
}

function resultOf(exitCode: number, collected: CollectedOutput): RunResult {
  const stdoutBytes = concatBytes(collected.stdout);
  // Large or binary output is often never read as text, so it is decoded on first use.
  let stdout: string | undefined;
  return {
    exitCode,
    get stdout() {
      stdout ??= utf8().decode(stdoutBytes);
      return stdout;
    },
    set stdout(text) {
      stdout = text;
    },
    stderr: utf8().decode(concatBytes(collected.stderr)),
    stdoutBytes,
  };
}

export async function run(
  connection: Connection,
  args: readonly string[],
  options: RunOptions = {},
): Promise<RunResult> {
  if (!Array.isArray(args) || args.some((arg) => typeof arg !== 'string'))
    throw new HgError('INPUT', "run() takes an array of strings, such as ['log', '-l', '3']");
  const { cwd, env, stdin, terminalColumns, showEscapes, onOutput } = options;
  const request = { args, cwd, env, stdin, terminalColumns, showEscapes, has: callbacksOffered(options) };
  const collected: CollectedOutput = { stdout: [], stderr: [] };
  const decoders = { stdout: utf8(), stderr: utf8() };
  const exchanges = new Map<number, HttpExchange>();
  const handlers: Handlers = {
    ...requestHandlers(options, exchanges),
    ...callbackHandlers(options),
    output(stream, bytes) {
      if (onOutput) onOutput({ stream, bytes, text: decoders[stream].decode(bytes, { stream: true }) });
      else collected[stream].push(bytes);
    },
  };
  try {
    const exitCode = await converse(connection, options, handlers, (service, caller) => service.run(request, caller));
    return resultOf(exitCode, collected);
  } finally {
    for (const exchange of exchanges.values()) exchange.cancel();
  }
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
