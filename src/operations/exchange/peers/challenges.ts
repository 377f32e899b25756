/** How a server asks for a password in `WWW-Authenticate`, and the answers of RFC 7617 (Basic) and RFC 7616 (Digest). */
import { type Bytes, NO_BYTES, randomHex, toBytes } from '../../../foundation/base/bytes';
import { type DigestName, hexDigest } from '../../../foundation/base/digests';
import type { ByteString } from '../../../foundation/base/types';
import type { HttpRequest } from '../../../foundation/ui/host';

export interface Challenge {
  /** As the server wrote it. */
  scheme: string;
  /** By their names in lower case. */
  parameters: Map<string, ByteString>;
}

export interface Login {
  user: ByteString;
  password: ByteString;
}

/** The strongest first. */
const DIGEST_ALGORITHMS = new Map<string, DigestName>([
  ['SHA-512-256', 'sha512-256'],
  ['SHA-256', 'sha256'],
  ['SHA', 'sha1'],
  ['MD5', 'md5'],
]);

/** An item of the header's list: a scheme, a parameter, or a scheme with its first parameter. */
const ITEM = /(?:"(?:\\.|[^"\\])*"|[^,])+/gs;
const SCHEME = /^([\w!#$%&'*+.^`|~-]+)(?:\s+(?![\s=])|$)/;
const PARAMETER = /^([\w*-]+)\s*=\s*(?:"(.*)"|(.*))$/s;

export function parseChallenges(header: ByteString): Challenge[] {
  const challenges: Challenge[] = [];
  for (const [untrimmed] of header.matchAll(ITEM)) {
    const item = untrimmed.trim();
    const [start = '', scheme] = SCHEME.exec(item) ?? [];
    if (scheme) challenges.push({ scheme, parameters: new Map() });
    const [, name, quoted, bare] = PARAMETER.exec(item.slice(start.length)) ?? [];
    if (name) challenges.at(-1)?.parameters.set(name.toLowerCase(), quoted?.replace(/\\(.)/gs, '$1') ?? bare!);
  }
  return challenges;
}

const isScheme = ({ scheme }: Challenge, name: string) => scheme.toLowerCase() === name;

const algorithmOf = ({ parameters }: Challenge) =>
  (parameters.get('algorithm') ?? 'MD5').toUpperCase().replace(/-SESS$/, '');

/** Empty for a server that knows only RFC 2069, and undefined if none on offer is known. */
function protectionOf({ parameters }: Challenge): string | undefined {
  const offered = parameters
    .get('qop')
    ?.toLowerCase()
    .split(/\s*,\s*/);
  return offered ? ['auth', 'auth-int'].find((name) => offered.includes(name)) : '';
}

/** Basic gives the password away, so it is the last choice. */
export function chooseChallenge(challenges: Challenge[]): Challenge | undefined {
  const digests = challenges.filter(
    (one) => isScheme(one, 'digest') && one.parameters.has('nonce') && protectionOf(one) !== undefined,
  );
  const usable = [...DIGEST_ALGORITHMS.keys()].flatMap((name) => digests.filter((one) => algorithmOf(one) === name));
  return usable[0] ?? challenges.find((one) => isScheme(one, 'basic'));
}

export function describeChallenge(challenge: Challenge): string {
  const { scheme, parameters } = challenge;
  const details = ['algorithm', 'qop'].flatMap((name) => parameters.get(name) ?? []);
  return details.length ? `${scheme} (${details.join(', ')})` : scheme;
}

const quoted = (value: ByteString) => `"${value.replace(/["\\]/g, '\\$&')}"`;

/** Makes the `Authorization` header of each request that follows a challenge. */
export class Authorizer {
  private count = 0;

  constructor(
    private readonly challenge: Challenge,
    private readonly login: Login,
    private readonly makeNonce = () => randomHex(16),
  ) {}

  /** A Digest answer is good only as long as the server takes its nonce. */
  get canExpire(): boolean {
    return isScheme(this.challenge, 'digest');
  }

  async headerFor(request: HttpRequest): Promise<string> {
    const { user, password } = this.login;
    return this.canExpire ? this.digestFor(request) : `Basic ${btoa(`${user}:${password}`)}`;
  }

  private async digestFor({ url, method, body = NO_BYTES }: HttpRequest): Promise<string> {
    const { challenge, login } = this;
    const { realm = '', nonce = '', opaque, algorithm } = Object.fromEntries(challenge.parameters);
    const hashBytes = (data: Bytes) => hexDigest(DIGEST_ALGORITHMS.get(algorithmOf(challenge))!, [data]);
    const hash = (...fields: ByteString[]) => hashBytes(toBytes(fields.join(':')));
    const { pathname, search } = new URL(url);
    const uri = pathname + search;
    const qop = protectionOf(challenge)!;
    this.count++;
    const count = this.count.toString(16).padStart(8, '0');
    const ownNonce = this.makeNonce();

    const secret = await hash(login.user, realm, login.password);
    const isSession = /-sess$/i.test(algorithm ?? '');
    const key = isSession ? await hash(secret, nonce, ownNonce) : secret;
    const target = qop === 'auth-int' ? await hash(method, uri, await hashBytes(body)) : await hash(method, uri);
    const response = qop ? await hash(key, nonce, count, ownNonce, qop, target) : await hash(key, nonce, target);

    const texts = { username: login.user, realm, nonce, uri, response, opaque };
    const fields = Object.entries(texts).flatMap(([name, value]) =>
      value === undefined ? [] : `${name}=${quoted(value)}`,
    );
    if (algorithm) fields.push(`algorithm=${algorithm}`);
    if (qop) fields.push(`qop=${qop}`, `nc=${count}`);
    if (qop || isSession) fields.push(`cnonce=${quoted(ownNonce)}`);
    return `Digest ${fields.join(', ')}`;
  }
}
