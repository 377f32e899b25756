/** Requests with a time limit, progress and authentication. */
import { type Bytes, fromText, toByteString, toText } from '../../../foundation/base/bytes';
import { HgError, Interrupted, messageOf } from '../../../foundation/base/errors';
import { percentDecode, trimEnd } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import type { RandomAccess } from '../../../foundation/codec/byte-reader';
import { SETTINGS } from '../../../foundation/config/settings/table';
import { type HttpExchange, type HttpHead, type HttpRequest, shielded } from '../../../foundation/ui/host';
import { progressReporter } from '../../../foundation/ui/progress';
import { Ui } from '../../../foundation/ui/ui';
import {
  Authorizer,
  type Challenge,
  chooseChallenge,
  describeChallenge,
  type Login,
  parseChallenges,
} from './challenges';
import { configuredCookies, type Cookie, cookieHeader } from './cookies';
import { type Credentials, loginFor } from './credentials';
import { UploadClock } from './upload-clock';

export interface Download extends HttpHead {
  body: RandomAccess;
}

const POLL_INTERVAL_MS = 100;
/** A nonce may expire between a challenge and its answer, but not again and again. */
const MOST_CHALLENGES = 4;
/** A smaller transfer reports no progress. */
const SMALLEST_REPORTED = 1 << 16;
const CORS_HINT =
  "check the address; a page can reach another origin only if it sends CORS headers, which 'hg serve' does not: " +
  "put a reverse proxy before it, as in 'hg help urls', or pass a fetch option";

const HIDDEN_CHALLENGE_HINT =
  'the server did not say how to send a password; on another origin it must name WWW-Authenticate in Access-Control-Expose-Headers';

export const textOfBody = ({ body }: Download): ByteString => toByteString(body.read(0, body.size));

function refusalOf({ status, statusText }: HttpHead): HgError {
  const isForbidden = status === 403 && /authorized/.test(statusText);
  return new HgError('REMOTE', isForbidden ? 'authorization failed' : fromText(`HTTP Error ${status}: ${statusText}`));
}

/** The repository's address within the URL that a request with `suffix` was redirected to. */
function addressIn(movedTo: string, suffix: string): ByteString {
  return fromText(movedTo.endsWith(suffix) ? movedTo.slice(0, movedTo.length - suffix.length) : movedTo.split('?')[0]!);
}

/** Whether a new challenge means only that the nonce expired. `answered` counts this request's earlier challenges. */
function hasExpired(authorizer: Authorizer, { parameters }: Challenge, answered: number): boolean {
  return /^true$/i.test(parameters.get('stale') ?? '') || (!answered && authorizer.canExpire);
}

/** Talks to one address. Credentials go to no other origin, also after a redirect. */
export class HttpClient {
  /** With no credentials in it. */
  url: ByteString;
  private given: Credentials;
  private readonly cookies: readonly Cookie[];
  /** Requests that run side by side share one question to the user. */
  private login: Promise<Login> | undefined;
  private authorizer: Authorizer | undefined;

  constructor(
    private readonly ui: Ui,
    address: ByteString,
  ) {
    const [, scheme, user, password, rest] = /^([^:]+:\/\/)(?:([^/:]*)(?::([^/]*))?@)?(.*)/s.exec(address)!;
    this.url = scheme! + rest!;
    this.cookies = configuredCookies(ui);
    this.given = { user: user && percentDecode(user), password: password && percentDecode(password) };
    if (!URL.canParse(toText(this.url))) throw new HgError('INPUT', `${this.url} is not a valid URL`);
  }

  /** Sends all later requests to the address that a redirect gave. */
  moveTo(url: ByteString): void {
    if (new URL(url).origin !== new URL(this.url).origin) {
      this.given = {};
      this.login = undefined;
      this.authorizer = undefined;
    }
    this.url = url;
  }

  private get seconds(): number {
    return this.ui.config.value('http.timeout') || SETTINGS['http.timeout'].default;
  }

  /** Waits for a step of an exchange, until `isOverdue` says that the server is silent. */
  private async withTimeout<Value>(
    step: Promise<Value>,
    isOverdue: () => boolean,
    failure: string,
    hint?: string,
  ): Promise<Value> {
    let timer: ReturnType<typeof setInterval> | undefined;
    const silence = new Promise<never>((_, reject) => {
      const message = `${this.url} sent nothing for ${this.seconds} seconds`;
      const poll = () => isOverdue() && reject(new HgError('NETWORK', message, 'try again, or raise http.timeout'));
      timer = setInterval(poll, POLL_INTERVAL_MS);
    });
    try {
      return await Promise.race([step, silence]);
    } catch (error) {
      if (error instanceof HgError || error instanceof Interrupted) throw error;
      throw new HgError('NETWORK', `${failure}: ${fromText(messageOf((error as Error).cause ?? error))}`, hint);
    } finally {
      clearInterval(timer);
    }
  }

  private headOf({ head, bytesSent }: HttpExchange, total: number): Promise<HttpHead> {
    const { host } = this.ui;
    const topic = 'uploading';
    const clock = new UploadClock(total, this.seconds * 1000, bytesSent);
    const reporter = bytesSent && total > SMALLEST_REPORTED ? progressReporter(this.ui, topic) : undefined;
    const isOverdue = () => {
      shielded(host, () => reporter?.report({ topic, unit: 'bytes', done: bytesSent!(), total }));
      return clock.isOverdue();
    };
    const hint = host.runShell ? undefined : CORS_HINT;
    return this.withTimeout(head, isOverdue, `cannot reach ${this.url}`, hint).finally(() => reporter?.finish());
  }

  private nextPiece(exchange: HttpExchange): Promise<Bytes | undefined> {
    const deadline = performance.now() + this.seconds * 1000;
    const isOverdue = () => performance.now() > deadline;
    return this.withTimeout(exchange.read(), isOverdue, `the connection to ${this.url} was lost`);
  }

  private async send(request: HttpRequest, authorizer: Authorizer | undefined): Promise<Download> {
    const { host, output } = this.ui;
    if (!host.request) throw new HgError('UNSUPPORTED', `cannot reach ${this.url} from here`);
    const authorization = await authorizer?.headerFor(request);
    output.flush();
    const cookie = cookieHeader(this.cookies, new URL(request.url), host.now());
    const exchange = host.request({
      ...request,
      headers: { ...request.headers, ...(authorization && { authorization }), ...(cookie && { cookie }) },
    });
    try {
      const head = await this.headOf(exchange, request.body?.length ?? 0);
      return { ...head, body: await this.bodyOf(exchange, head) };
    } finally {
      exchange.cancel();
    }
  }

  /**
   * `hg serve` leaves the body of a refused push unread, and takes it for the start of the next request on that
   * connection. It then closes the connection, so a second try gets a clean one.
   */
  private async sendUntilRead(request: HttpRequest, authorizer: Authorizer | undefined): Promise<Download> {
    const response = await this.send(request, authorizer);
    const wasMisread = response.status === 400 && /^Bad (request (syntax|version)|HTTP)/.test(response.statusText);
    return wasMisread ? this.send(request, authorizer) : response;
  }

  private async bodyOf(exchange: HttpExchange, { headers }: HttpHead): Promise<RandomAccess> {
    const topic = 'downloading';
    const total = headers['content-encoding'] ? undefined : Number(headers['content-length']) || undefined;
    const reporter = progressReporter(this.ui, topic);
    const spool = this.ui.host.createSpool!();
    let done = 0;
    try {
      for (let piece = await this.nextPiece(exchange); piece; piece = await this.nextPiece(exchange)) {
        spool.add(piece);
        done += piece.length;
        if (done > SMALLEST_REPORTED) reporter?.report({ topic, unit: 'bytes', done, total });
      }
    } finally {
      reporter?.finish();
    }
    return spool.finish();
  }

  /** A password goes only in a form that the server asked for. */
  private challengeIn({ headers }: HttpHead): Challenge {
    const offered = parseChallenges(headers['www-authenticate'] ?? '');
    const chosen = chooseChallenge(offered);
    if (chosen) return chosen;
    if (!offered.length)
      throw new HgError('ABORT', 'authorization failed', this.ui.host.runShell ? undefined : HIDDEN_CHALLENGE_HINT);
    throw new HgError(
      'ABORT',
      `authorization failed: ${this.url} asks for ${offered.map(describeChallenge).join(' or ')}`,
      'hgwasm can answer Basic and Digest',
    );
  }

  /** `suffix` is a query, or a path below the address. Only a success or 404 is returned. */
  async request(suffix: string, headers: HttpRequest['headers'] = {}, body?: Bytes): Promise<Download> {
    const response = await this.authorized(suffix, headers, body);
    if (response.status === 403) throw refusalOf(response);
    return response;
  }

  /** A file of a static host. 403 is returned too, as that may be how the host says that there is no such file. */
  requestFile(path: string): Promise<Download> {
    return this.authorized(path, {});
  }

  private async authorized(suffix: string, headers: HttpRequest['headers'], body?: Bytes): Promise<Download> {
    let { authorizer } = this;
    for (let answered = 0; ; answered++) {
      const url = toText(suffix.startsWith('/') ? trimEnd(this.url, '/') : this.url) + suffix;
      const response = await this.sendUntilRead({ url, method: body ? 'POST' : 'GET', headers, body }, authorizer);
      const { status, movedTo } = response;
      if (status < 300 || status === 403 || status === 404) return response;
      if (status !== 401) throw refusalOf(response);
      const challenge = this.challengeIn(response);
      const isWrongPassword = authorizer && !movedTo && !hasExpired(authorizer, challenge, answered);
      if (isWrongPassword || answered === MOST_CHALLENGES) throw new HgError('ABORT', 'authorization failed');
      if (movedTo) this.moveTo(addressIn(movedTo, suffix));
      this.login ??= loginFor(this.ui, this.url, this.given, challenge.parameters.get('realm'));
      authorizer = new Authorizer(challenge, await this.login);
      this.authorizer = authorizer;
    }
  }

  async download(): Promise<RandomAccess> {
    const { status, body } = await this.request('');
    if (status === 404) throw new HgError('REMOTE', 'HTTP Error 404: Not Found');
    return body;
  }
}
