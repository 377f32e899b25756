/** Requests with a time limit, progress and Basic authentication. */
import { type Bytes, fromText, toByteString, toText } from '../../base/bytes';
import { HgError, messageOf } from '../../base/errors';
import { percentDecode, trimEnd } from '../../base/strings';
import type { ByteString } from '../../base/types';
import type { RandomAccess } from '../../codec/byte-reader';
import type { HttpHead, HttpRequest } from '../../ui/host';
import { Ui } from '../../ui/ui';
import { authorizationFor, type Credentials } from './credentials';

export interface Download extends HttpHead {
  body: RandomAccess;
}

const USUAL_TIMEOUT = 120;
const PROGRESS_STEP = 1 << 16;
const CORS_HINT =
  "check the address; a page can reach another origin only if it sends CORS headers, which 'hg serve' does not: " +
  "put a reverse proxy before it, as in 'hg help urls', or pass a fetch option";

export const textOfBody = ({ body }: Download): ByteString => toByteString(body.read(0, body.size));

/** Talks to one address. Credentials go to no other origin, also after a redirect. */
export class HttpClient {
  /** With no credentials in it. */
  url: ByteString;
  private given: Credentials;
  private authorization: string | undefined;

  constructor(
    private readonly ui: Ui,
    address: ByteString,
  ) {
    const [, scheme, user, password, rest] = /^([^:]+:\/\/)(?:([^/:]*)(?::([^/]*))?@)?(.*)/s.exec(address)!;
    this.url = scheme! + rest!;
    this.given = { user: user && percentDecode(user), password: password && percentDecode(password) };
    if (!URL.canParse(toText(this.url))) throw new HgError('INPUT', `${this.url} is not a valid URL`);
  }

  /** Follows a redirect for good. */
  moveTo(url: ByteString): void {
    if (new URL(url).origin !== new URL(this.url).origin) [this.given, this.authorization] = [{}, undefined];
    this.url = url;
  }

  private async patiently<Value>(step: Promise<Value>, failure: string, hint?: string): Promise<Value> {
    const seconds = Number(this.ui.config.get('http', 'timeout')) || USUAL_TIMEOUT;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const stalled = new HgError(
      'NETWORK',
      `${this.url} sent nothing for ${seconds} seconds`,
      'try again, or raise http.timeout',
    );
    try {
      return await Promise.race([
        step,
        new Promise<never>((_, reject) => (timer = setTimeout(reject, seconds * 1000, stalled))),
      ]);
    } catch (error) {
      throw error === stalled
        ? error
        : new HgError('NETWORK', `${failure}: ${fromText(messageOf((error as Error).cause ?? error))}`, hint);
    } finally {
      clearTimeout(timer);
    }
  }

  private async send(request: HttpRequest): Promise<Download> {
    const { host, output } = this.ui;
    if (!host.request) throw new HgError('UNSUPPORTED', `cannot reach ${this.url} from here`);
    output.flush();
    const exchange = host.request({
      ...request,
      headers: { ...request.headers, ...(this.authorization && { authorization: this.authorization }) },
    });
    try {
      const head = await this.patiently(
        exchange.head,
        `cannot reach ${this.url}`,
        host.runShell ? undefined : CORS_HINT,
      );
      const total = head.headers['content-encoding'] ? undefined : Number(head.headers['content-length']) || undefined;
      const spool = host.createSpool!();
      for (
        let [done, shown] = [0, 0], piece;
        (piece = await this.patiently(exchange.read(), `the connection to ${this.url} was lost`));
      ) {
        spool.add(piece);
        if ((done += piece.length) > shown + PROGRESS_STEP && !this.ui.isQuiet)
          host.showProgress?.({ topic: 'downloading', unit: 'bytes', done: (shown = done), total });
      }
      return { ...head, body: spool.finish() };
    } finally {
      exchange.cancel();
      host.showProgress?.(undefined);
    }
  }

  /** `suffix` is a query, or a path below the address. Only a success or 404 is returned. */
  async request(suffix: string, headers: HttpRequest['headers'] = {}, body?: Bytes): Promise<Download> {
    for (;;) {
      const sent = this.authorization;
      const url = toText(suffix.startsWith('/') ? trimEnd(this.url, '/') : this.url) + suffix;
      const response = await this.send({ url, method: body ? 'POST' : 'GET', headers, body });
      const { status, statusText, movedTo } = response;
      if (status < 300 || status === 404) return response;
      if (status !== 401)
        throw new HgError(
          'REMOTE',
          status === 403 && /authorized/.test(statusText)
            ? 'authorization failed'
            : fromText(`HTTP Error ${status}: ${statusText}`),
        );
      if (sent && !movedTo) throw new HgError('ABORT', 'authorization failed');
      if (movedTo)
        this.moveTo(
          fromText(
            movedTo.endsWith(suffix) ? movedTo.slice(0, movedTo.length - suffix.length) : movedTo.split('?')[0]!,
          ),
        );
      if (sent && this.authorization) throw new HgError('ABORT', 'authorization failed');
      const realm = /realm="([^"]*)"/.exec(response.headers['www-authenticate'] ?? '')?.[1];
      this.authorization ??= await authorizationFor(this.ui, this.url, this.given, realm);
    }
  }

  async download(): Promise<RandomAccess> {
    const { status, body } = await this.request('');
    if (status === 404) throw new HgError('REMOTE', 'HTTP Error 404: Not Found');
    return body;
  }
}
