/**
 * A cookies.txt has a cookie on each line, with seven fields between tabs: domain, whether its subdomains count, path,
 * whether it needs https, when it expires (empty or 0 for never), name and value.
 */
import { decodeUserFile } from '../../../foundation/base/encoding';
import { FileError, HgError } from '../../../foundation/base/errors';
import { expandPath } from '../../../foundation/base/paths';
import { splitLines } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { Ui } from '../../../foundation/ui/ui';
import { resolveGiven } from '../../../foundation/vfs/disk';

export interface Cookie {
  domain: string;
  hasSubdomains: boolean;
  path: string;
  isSecure: boolean;
  expires: number;
  pair: string;
}

const FIELD_COUNT = 7;
/** Some programs mark cookies in this way, which would otherwise read as a comment. */
const HTTP_ONLY = /^#HttpOnly_/;

export function parseCookies(text: ByteString): Cookie[] {
  const lines = splitLines(text).map((line) => line.replace(HTTP_ONLY, ''));
  return lines.flatMap((line, index) => {
    if (!line.trim() || line.startsWith('#')) return [];
    const fields = line.split('\t');
    if (fields.length !== FIELD_COUNT)
      throw new HgError('PARSE', `line ${index + 1} does not have ${FIELD_COUNT} fields`);
    const [domain = '', subdomains, path = '', secure, expires, name, value] = fields;
    return {
      domain: domain.replace(/^\./, '').toLowerCase(),
      hasSubdomains: subdomains === 'TRUE',
      path,
      isSecure: secure === 'TRUE',
      expires: Number(expires) || Infinity,
      pair: `${name}=${value}`,
    };
  });
}

function belongsTo({ domain, hasSubdomains, path, isSecure }: Cookie, { hostname, pathname, protocol }: URL): boolean {
  // Python's programs write a host without dots as `NAME.local`.
  const isHost = hostname === domain || (!hostname.includes('.') && `${hostname}.local` === domain);
  if (!isHost && !(hasSubdomains && hostname.endsWith(`.${domain}`))) return false;
  if (isSecure && protocol !== 'https:') return false;
  return pathname === path || pathname.startsWith(path.endsWith('/') ? path : `${path}/`);
}

/** The value of a request's Cookie header, with the longest paths first. Empty if no cookie fits. */
export function cookieHeader(cookies: readonly Cookie[], url: URL, now: number): string {
  return cookies
    .filter((cookie) => cookie.expires > now && belongsTo(cookie, url))
    .sort((left, right) => right.path.length - left.path.length)
    .map(({ pair }) => pair)
    .join('; ');
}

/** Those of `auth.cookiefile`. As in `hg`, a file that cannot be used is a warning. */
export function configuredCookies(ui: Ui): Cookie[] {
  const { host, config } = ui;
  const name = config.value('auth.cookiefile');
  if (!name) return [];
  if (!host.runShell) {
    ui.warn('warning: auth.cookiefile is not used: a browser sends only its own cookies\n');
    return [];
  }
  const path = resolveGiven(host.vfs, host.cwd, expandPath(name, host.env));
  try {
    return parseCookies(decodeUserFile(host.vfs.read(path)));
  } catch (error) {
    if (!(error instanceof HgError)) throw error;
    const reason = error instanceof FileError ? error.reason : error.message;
    ui.warn(`(error loading cookie file ${name}: ${reason}; continuing without cookies)\n`);
    return [];
  }
}
