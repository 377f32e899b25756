import { transfer } from 'comlink';
import { fromText, NO_BYTES, toBytes, toReadableText, toText } from '../../foundation/base/bytes';
import { lazy } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { resolvePath } from '../../foundation/base/paths';
import type { ByteString, Text } from '../../foundation/base/types';
import { exchangeThrough } from '../../foundation/ui/fetch-exchange';
import type { Host, HttpExchange, HttpRequest } from '../../foundation/ui/host';
import type { Vfs } from '../../foundation/vfs/vfs';
import { assemble } from '../assembly';
import { BlobBuilder } from './blob-builder';
import { openHelper } from './helper';
import type { Caller, RunRequest } from './protocol';
import { COLOR_MARK, showForeignEscapes } from './shown-escapes';
import { canWatchUpload, watchedUpload } from './watched-upload';

export const HOME = '/home/user';

/** A path from the page, which starts at the top whether or not it has a slash there. */
export function toVfsPath(path: Text): ByteString {
  if (typeof path !== 'string') throw new HgError('INPUT', `a path must be a string, not ${typeof path}`);
  return resolvePath('/', fromText(path));
}

let extensionUrls = new Map<string, string>();

/** Only the page says where code comes from. An hgrc just chooses among these. */
export function offerExtensions(urls: [name: string, url: string][]): void {
  extensionUrls = new Map(urls);
}

async function loadExtension(name: string): Promise<object | undefined> {
  const url = extensionUrls.get(name);
  return url === undefined ? undefined : (await import('./outside-extension')).importExtension(url);
}

/** One for the whole worker, so that each extension loads once. */
const wiring = lazy(assemble);

/** A host for work that shows nothing and asks nothing. */
export function silentHost(vfs: Vfs, cwd: ByteString = '/'): Host {
  return {
    wiring: wiring(),
    vfs,
    cwd,
    env: { HOME },
    write() {},
    readInput: () => NO_BYTES,
    now: () => Date.now() / 1000,
    isInteractive: false,
    openHelper,
    loadExtension,
  };
}

const optionalBytes = (text: Text | undefined) => (text === undefined ? undefined : fromText(text));

const SPOOL_STEP = 4 << 20;

let exchangeCount = 0;

/** For an embedder's `fetch`, which lives on the page. */
function exchangeOnPage(caller: Caller, request: HttpRequest): HttpExchange {
  const id = exchangeCount++;
  const settle = <Value>(result: { value: Value } | { failure: string }) => {
    if ('failure' in result) throw new Error(result.failure);
    return result.value;
  };
  return {
    head: caller.startRequest(id, request).then(settle),
    read: () => caller.readResponse(id).then(settle),
    cancel: () => caller.cancelRequest(id),
  };
}

function exchangeHere(request: HttpRequest): HttpExchange {
  return canWatchUpload(request) ? watchedUpload(request) : exchangeThrough(fetch, request);
}

export function commandHost(
  vfs: Vfs,
  { env = {}, stdin = '', terminalColumns, showEscapes, has }: RunRequest,
  caller: Caller,
): Host {
  let input = typeof stdin === 'string' ? toBytes(fromText(stdin)) : stdin.slice();
  const take = (count: number) => {
    const taken = input.subarray(0, count);
    input = input.subarray(taken.length);
    return taken;
  };
  const readLine = () =>
    input.length ? new TextDecoder().decode(take(input.indexOf(10) + 1 || Infinity)).replace(/\r?\n$/, '') : undefined;
  return {
    ...silentHost(vfs),
    env: { HOME, ...Object.fromEntries(Object.entries(env).map(([name, value]) => [name, fromText(value)])) },
    write(stream, written) {
      const data = showEscapes ? showForeignEscapes(written) : written;
      caller.output(stream, transfer(data, [data.buffer]));
    },
    colorMark: showEscapes ? COLOR_MARK : undefined,
    readInput: () => take(Infinity),
    terminalColumns,
    isInteractive: has.prompt,
    request: (request) => (has.fetch ? exchangeOnPage(caller, request) : exchangeHere(request)),
    createSpool: () => new BlobBuilder(SPOOL_STEP),
    async ask({ message, choices, defaultAnswer, isSecret }) {
      if (!has.prompt) return optionalBytes(readLine());
      const shown = choices.map(({ key, label }) => ({ key, label: toText(label) }));
      return optionalBytes(
        await caller.prompt({
          message: toText(message),
          choices: shown,
          defaultAnswer: toText(defaultAnswer),
          ...(isSecret && { isSecret }),
        }),
      );
    },
    edit: has.edit
      ? async (text, name) => optionalBytes(await caller.edit(toReadableText(text), toText(name)))
      : undefined,
    hooks: {
      has: (type) => has.hooks.includes(type),
      async run(type, root, given) {
        const args = Object.fromEntries(Object.entries(given).map(([name, value]) => [name, toText(value)]));
        return optionalBytes(await caller.hook({ type, root: root && toText(root), args }));
      },
    },
    mergeTools: {
      has: (name) => has.mergeTools.includes(toText(name)),
      async run(name, path, { local, other, base }) {
        // A view would be sent with the whole buffer behind it.
        const file = { path: toText(path), local: local.slice(), other: other.slice(), base: base.slice() };
        const merged = await caller.mergeFile(toText(name), file);
        return typeof merged === 'string' ? toBytes(fromText(merged)) : merged?.slice();
      },
    },
    showProgress: has.progress ? (progress) => caller.progress(progress) : undefined,
  };
}
