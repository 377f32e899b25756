/** GET requests to a static host, which either block or do not. */
import { type Bytes, fromText } from '../../base/bytes';
import { HgError } from '../../base/errors';
import { isFallbackPage } from './fallback-page';

export type Span = [start: number, end: number];

export interface Answer {
  /** 0 if none came, or the browser withheld it. */
  status: number;
  data: Bytes;
  /** The name is in lower case. */
  header(name: string): string | null;
}

const TIMEOUT_MS = 120_000;

export const withoutLogin = (url: string) => fromText(url.replace(/\/\/[^/]*@/, '//'));

/** The error for an answer that is neither the file nor word that there is none. */
export function failureOf(url: string, { status }: Answer): HgError {
  const start = `cannot fetch ${withoutLogin(url)}`;
  if (status) return new HgError('NETWORK', `${start}: the server answered ${status}`);
  return new HgError('NETWORK', start, 'check the connection, and that a server on another origin sends CORS headers');
}

const timeoutOf = (url: string) =>
  new HgError('NETWORK', `cannot fetch ${withoutLogin(url)}: the server did not answer`, 'check the connection');

export function saysMissing(answer: Answer): boolean {
  const { status, data } = answer;
  return status === 404 || status === 410 || (isSuccess(answer) && isFallbackPage(answer.header('content-type'), data));
}

export const isSuccess = ({ status }: Answer) => status >= 200 && status < 300;

function newRequest(url: string, span: Span | undefined, isAsync: boolean): XMLHttpRequest {
  const request = new XMLHttpRequest();
  request.open('GET', url, isAsync);
  request.responseType = 'arraybuffer';
  request.timeout = TIMEOUT_MS;
  if (span) request.setRequestHeader('range', `bytes=${span[0]}-${span[1] - 1}`);
  return request;
}

function answerOf(request: XMLHttpRequest): Answer {
  const data = new Uint8Array((request.response as ArrayBuffer | null) ?? new ArrayBuffer(0));
  // Asking for a header that another origin does not expose would log an error.
  const isExposed = (name: string) => `\n${request.getAllResponseHeaders()}`.includes(`\n${name}:`);
  return { status: request.status, data, header: (name) => (isExposed(name) ? request.getResponseHeader(name) : null) };
}

/** Blocks until the answer is here, which a worker may do. */
export function answerNow(url: string, span?: Span): Answer {
  const request = newRequest(url, span, false);
  try {
    request.send();
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    if (error.name === 'TimeoutError') throw timeoutOf(url);
  }
  return answerOf(request);
}

export function answerLater(url: string, span?: Span): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const request = newRequest(url, span, true);
    request.addEventListener('timeout', () => reject(timeoutOf(url)));
    request.addEventListener('loadend', () => resolve(answerOf(request)));
    request.send();
  });
}
