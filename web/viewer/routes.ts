/** The viewer's addresses: `VIEW/REV/PATH?base=REV&q=TEXT&lines=FROM-TO&in=SUBREPO`. They live in a URL's fragment, so any static host serves them. */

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
  /** The path of the subrepository that the rest is about. A site's own applies where a route lacks this key. */
  in?: string;
}

/** `encodeURIComponent` refuses the lone surrogates that stand for bytes of legacy names. */
export const encode = (text: string) =>
  text.replace(/[\ud800-\udfff]|[^\ud800-\udfff]+/gu, (part) =>
    /^[\ud800-\udfff]$/u.test(part) ? `%u${part.charCodeAt(0).toString(16)}` : encodeURIComponent(part),
  );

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

/** Undefined if the text names no view. */
export function parseRoute(text: string): Route | undefined {
  const [address = '', query = ''] = text.split('?');
  const [name, rev, ...path] = address.split('/').map(decode);
  const view = VIEWS.find((candidate) => candidate === name);
  const {
    base,
    q,
    lines,
    in: subrepo,
  } = Object.fromEntries(query.split('&').map((pair) => pair.split('=').map(decode) as [string, string]));
  const inner = subrepo
    ?.split('/')
    .filter((part) => !/^\.{0,2}$/.test(part))
    .join('/');
  return (
    view && { view, rev: rev || undefined, path: path.join('/') || undefined, base, q, lines, in: inner || undefined }
  );
}
