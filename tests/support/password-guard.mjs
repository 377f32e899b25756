// A server's side of Digest authentication, after RFC 7616. It admits ann, whose password is s3cret.
import { createHash, randomUUID } from 'node:crypto';

const REALM = 'hg, the "real" one';
const HASHES = { MD5: 'md5', 'SHA-256': 'sha256', 'SHA-512-256': 'sha512-256' };

export class PasswordGuard {
  /** The counts that were used with each nonce. */
  #nonces = new Map();

  /**
   * `before` holds challenges to send ahead of Digest's, and `only` one to send instead. A nonce is good for `uses`
   * requests.
   */
  constructor({ algorithm = 'MD5', qop = 'auth', uses = Infinity, before = '', only, realm = REALM }) {
    Object.assign(this, { algorithm, qop, uses, before, only, realm });
  }

  #hash = (...parts) =>
    createHash(HASHES[this.algorithm.replace('-sess', '')])
      .update(parts.length > 1 ? parts.join(':') : parts[0])
      .digest('hex');

  #isRight({ method, url }, body, { username, nonce, cnonce, nc, qop, uri, opaque, response }) {
    const hash = this.#hash;
    const secret = hash('ann', this.realm, 's3cret');
    const key = this.algorithm.endsWith('-sess') ? hash(secret, nonce, cnonce) : secret;
    const target = this.qop === 'auth-int' ? hash(method, url, hash(body)) : hash(method, url);
    const expected = this.qop ? hash(key, nonce, nc, cnonce, qop, target) : hash(key, nonce, target);
    return username === 'ann' && uri === url && opaque === 'kept' && response === expected;
  }

  /** Whether the request is authenticated. If it is not, the response gets a challenge. */
  admits(request, body, response) {
    const pairs = (request.headers.authorization ?? '').matchAll(/(\w+)=(?:"((?:\\.|[^"])*)"|([^,]*))/g);
    const fields = Object.fromEntries(Array.from(pairs, ([, name, quoted, bare]) => [name, quoted ?? bare]));
    const counts = this.#nonces.get(fields.nonce);
    const isFresh = counts && counts.size < this.uses && !counts.has(fields.nc);
    if (isFresh && this.#isRight(request, body, fields)) return counts.add(fields.nc ?? randomUUID());
    const nonce = randomUUID();
    this.#nonces.set(nonce, new Set());
    const qop = this.qop && `, qop="${this.qop}"`;
    const digest = `Digest realm=${JSON.stringify(this.realm)}, nonce="${nonce}", opaque="kept", algorithm=${this.algorithm}${qop}`;
    if (this.only !== '') response.setHeader('www-authenticate', this.only ?? this.before + digest);
    return false;
  }
}
