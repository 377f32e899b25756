import { type Bytes, fromText, NO_BYTES } from '../../base/bytes';
import { HgError } from '../../base/errors';
import { isFallbackPage } from './fallback-page';

export interface SyncResponse {
  status: number;
  data: Bytes;
  header(name: string): string | null;
}

const TIMEOUT_MS = 120_000;
/** What a request for the start of an empty file gets. */
const RANGE_NOT_SATISFIABLE = 416;

/** Blocks until the answer is here, which a worker may do. Undefined if there is no such file. */
export function requestNow(url: string, range?: [start: number, end: number]): SyncResponse | undefined {
  const shown = fromText(url.replace(/\/\/[^/]*@/, '//'));
  const request = new XMLHttpRequest();
  request.open('GET', url, false);
  request.responseType = 'arraybuffer';
  request.timeout = TIMEOUT_MS;
  if (range) request.setRequestHeader('range', `bytes=${range[0]}-${range[1] - 1}`);
  try {
    request.send();
  } catch (error) {
    const cause = error instanceof DOMException && error.name === 'TimeoutError' ? ': the server did not answer' : '';
    throw new HgError(
      'NETWORK',
      `cannot fetch ${shown}${cause}`,
      'check the connection, and that a server on another origin sends CORS headers',
    );
  }
  const { status } = request;
  const data = status === RANGE_NOT_SATISFIABLE ? NO_BYTES : new Uint8Array(request.response as ArrayBuffer);
  if (status === 404 || status === 410 || isFallbackPage(request.getResponseHeader('content-type'), data))
    return undefined;
  if (status >= 300 && status !== RANGE_NOT_SATISFIABLE)
    throw new HgError('NETWORK', `cannot fetch ${shown}: the server answered ${status}`);
  return { status, data, header: (name) => request.getResponseHeader(name) };
}
