import type { Bytes } from '../base/bytes';
import type { HttpExchange, HttpRequest } from './host';

/** A request through `fetch`. Cookies and the browser's own login dialog stay out of it. */
export function exchangeThrough(send: typeof fetch, { url, ...request }: HttpRequest): HttpExchange {
  const controller = new AbortController();
  const response = (async () =>
    send(url, { ...request, credentials: 'omit', cache: 'no-store', signal: controller.signal }))();
  let reader: ReadableStreamDefaultReader<Bytes> | undefined;
  return {
    head: response.then(({ status, statusText, headers, redirected, url: final }) => ({
      status,
      statusText,
      headers: Object.fromEntries(headers),
      movedTo: redirected ? final : undefined,
    })),
    async read() {
      reader ??= (await response).body?.getReader();
      return (await reader?.read())?.value;
    },
    cancel: () => controller.abort(),
  };
}
