/**
 * The viewer's addresses: `VIEW/REV/PATH?base=REV&q=TEXT&lines=FROM-TO&in=SUBREPO`. They live in a URL's fragment, so
 * any static host serves them.
 */

export const VIEWS = [
  'summary',
  'log',
  'changeset',
  'tree',
  'file',
  'raw',
  'history',
  'annotate',
  'sides',
  'compare',
  'refs',
  'grep',
  'activity',
] as const;

export interface Route {
  view: (typeof VIEWS)[number];
  rev?: string;
  path?: string;
  /** The older side of a comparison. */
  base?: string;
  /** What is searched for. */
  q?: string;
  /** `12` or `12-20`. In a diff, `3:12` is a new line of the fourth file, and `3:o12` an old one. */
  lines?: string;
  /** The path of the subrepository to show. Without this key, a link stays in the repository that it is drawn in. */
  in?: string;
}

/**
 * In a name that is not UTF-8, lone surrogates stand for bytes. `encodeURIComponent` refuses them, so they become
 * `%uXXXX`.
 */
export const encode = (text: string) =>
  text.replace(/[\ud800-\udfff]|[^\ud800-\udfff]+/gu, (part) =>
    /^[\ud800-\udfff]$/u.test(part) ? `%u${part.charCodeAt(0).toString(16)}` : encodeURIComponent(part),
  );

/** Text with a malformed escape stays as it is. */
export function decode(text: string): string {
  try {
    return text
      .split(/%u(d[\da-f]{3})/)
      .map((part, index) => (index % 2 ? String.fromCharCode(parseInt(part, 16)) : decodeURIComponent(part)))
      .join('');
  } catch (error) {
    if (!(error instanceof URIError)) throw error;
    return text;
  }
}

export function formatRoute({ view, rev, path, base, q, lines, in: subrepo }: Route): string {
  const parts = [view, ...(rev || path ? [rev ?? 'tip'] : []), ...(path ? path.split('/') : [])];
  const query = Object.entries({ base, q, lines, in: subrepo }).flatMap(([name, value]) =>
    value ? [`${name}=${encode(value)}`] : [],
  );
  return parts.map(encode).join('/') + (query.length ? `?${query.join('&')}` : '');
}

function parseQuery(query: string): Record<string, string | undefined> {
  return Object.fromEntries(query.split('&').map((pair) => pair.split('=').map(decode) as [string, string]));
}

/** Drops empty parts, `.` and `..`, so that a link cannot lead out of the repository. */
function confinePath(path = ''): string {
  const parts = path.split('/').filter((part) => !/^\.{0,2}$/.test(part));
  return parts.join('/');
}

/** Undefined if the text names no view. */
export function parseRoute(text: string): Route | undefined {
  const [address = '', query = ''] = text.split('?');
  const [name, rev, ...path] = address.split('/').map(decode);
  const view = VIEWS.find((candidate) => candidate === name);
  if (!view) return undefined;
  const { base, q, lines, in: subrepo } = parseQuery(query);
  return {
    view,
    rev: rev || undefined,
    path: path.join('/') || undefined,
    base,
    q,
    lines,
    in: confinePath(subrepo) || undefined,
  };
}
