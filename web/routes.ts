/** The app's addresses. They live in the URL's fragment, so any static host serves them. */

export interface RepositoryRoute {
  /** The repository's path below the app's folder. */
  name: string;
  view: 'history' | 'changeset' | 'folder' | 'file';
  rev?: string;
  path?: string;
}

/** `encodeURIComponent` refuses the lone surrogates that stand for bytes of legacy names. */
const encode = (text: string) =>
  text.replace(/[\ud800-\udfff]|[^\ud800-\udfff]+/gu, (part) =>
    /^[\ud800-\udfff]$/u.test(part) ? `%u${part.charCodeAt(0).toString(16)}` : encodeURIComponent(part),
  );

function decode(text: string): string {
  try {
    return text
      .split(/%u(d[\da-f]{3})/)
      .map((part, index) => (index % 2 ? String.fromCharCode(parseInt(part, 16)) : decodeURIComponent(part)))
      .join('');
  } catch {
    return text;
  }
}

export function hrefOf({ name, view, rev = 'tip', path = '' }: RepositoryRoute): string {
  const parts = view === 'history' ? [name] : [name, view, rev, ...(path ? path.split('/') : [])];
  return `#/repo/${parts.map(encode).join('/')}`;
}

/** Undefined for the home page. */
export function parseRoute(hash: string): RepositoryRoute | undefined {
  const [, section, name, view, rev, ...path] = hash.split('/').map(decode);
  if (section !== 'repo' || !name) return undefined;
  return view === 'changeset' || view === 'folder' || view === 'file'
    ? { name, view, rev, path: path.join('/') }
    : { name, view: 'history' };
}
