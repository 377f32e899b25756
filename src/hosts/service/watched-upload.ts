/** In a browser, only `XMLHttpRequest` tells how far an upload is. */
import type { Bytes } from '../../foundation/base/bytes';
import { splitOnce } from '../../foundation/base/strings';
import type { HttpExchange, HttpHead, HttpRequest } from '../../foundation/ui/host';

/** Not for the page's own origin, where `XMLHttpRequest` would send cookies and open the browser's login dialog. */
export function canWatchUpload({ url, body }: HttpRequest): boolean {
  return !!body?.length && new URL(url).origin !== location.origin;
}

function headOf(request: XMLHttpRequest, url: string): HttpHead {
  const { status, statusText, responseURL } = request;
  const lines = request.getAllResponseHeaders().split('\r\n').filter(Boolean);
  const headers = Object.fromEntries(lines.map((line) => splitOnce(line, ': ') as [string, string]));
  return { status, statusText, headers, movedTo: responseURL === new URL(url).href ? undefined : responseURL };
}

export function watchedUpload({ url, method, headers, body }: HttpRequest): HttpExchange {
  const request = new XMLHttpRequest();
  request.open(method, url);
  request.responseType = 'arraybuffer';
  for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
  let sent = 0;
  request.upload.onprogress = ({ loaded }) => {
    sent = loaded;
  };

  const head = new Promise<HttpHead>((resolve, reject) => {
    request.onreadystatechange = () => request.status && resolve(headOf(request, url));
    request.onerror = () => reject(new Error('Failed to fetch'));
  });
  let hasEnded = false;
  let isDelivered = false;
  let onEvent = () => {};
  request.onprogress = () => onEvent();
  request.onloadend = () => {
    hasEnded = true;
    onEvent();
  };
  request.send(body);

  const nextEvent = () =>
    new Promise<void>((resolve) => {
      onEvent = resolve;
    });

  /** The body comes whole at its end. Until then, an empty piece shows that the server is not silent. */
  async function read(): Promise<Bytes | undefined> {
    if (!hasEnded) await nextEvent();
    if (!hasEnded) return new Uint8Array(0);
    if (!request.status) throw new Error('network error');
    if (isDelivered) return undefined;
    isDelivered = true;
    return new Uint8Array(request.response as ArrayBuffer);
  }

  return { head, read, bytesSent: () => sent, cancel: () => request.abort() };
}
