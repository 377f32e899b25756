/** Paths with forward slashes. The empty path is the top of a repository. */
import { escapeBytes } from './strings';
import type { ByteString } from './types';

export function joinPath(base: ByteString, ...parts: ByteString[]): ByteString {
  return parts.reduce((path, part) => {
    if (!path || part.startsWith('/')) return part;
    return !part || path.endsWith('/') ? path + part : `${path}/${part}`;
  }, base);
}

/** Resolves `.`, `..` and doubled slashes without looking at any file. */
export function normalizePath(path: ByteString): ByteString {
  if (!/(^|\/)\.\.?(\/|$)|\/(\/|$)/.test(path)) return path;
  const isAbsolute = path.startsWith('/');
  const kept: string[] = [];
  for (const part of path.split('/')) {
    if (part === '' || part === '.') continue;
    if (part !== '..') kept.push(part);
    else if (kept.length && kept.at(-1) !== '..') kept.pop();
    else if (!isAbsolute) kept.push(part);
  }
  return (isAbsolute ? '/' : '') + kept.join('/');
}

export function resolvePath(base: ByteString, path: ByteString): ByteString {
  return normalizePath(joinPath(base, path));
}

export function dirname(path: ByteString): ByteString {
  const slash = path.lastIndexOf('/');
  return slash === 0 ? '/' : path.slice(0, Math.max(slash, 0));
}

export function basename(path: ByteString): ByteString {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** The folders above a relative path, nearest first. */
export function parentFolders(path: ByteString): ByteString[] {
  const folders: ByteString[] = [];
  for (let slash = path.lastIndexOf('/'); slash > 0; slash = path.lastIndexOf('/', slash - 1)) {
    folders.push(path.slice(0, slash));
  }
  return folders;
}

/** Every folder that holds one of the paths, at any depth. */
export function foldersOf(paths: Iterable<ByteString>): Set<ByteString> {
  const folders = new Set<ByteString>();
  for (const path of paths) {
    for (let folder = dirname(path); folder && !folders.has(folder); folder = dirname(folder)) folders.add(folder);
  }
  return folders;
}

/** The part of `path` below `folder`: empty for the folder itself, undefined for a path outside it. */
export function pathBelow(folder: ByteString, path: ByteString): ByteString | undefined {
  if (folder === path) return '';
  const prefix = folder === '' || folder === '/' ? folder : `${folder}/`;
  return path.startsWith(prefix) ? path.slice(prefix.length) : undefined;
}

/** The way from one folder to a path, both from the same top. */
export function relativePath(from: ByteString, to: ByteString): ByteString {
  const below = pathBelow(from, to);
  if (below) return below;
  const up = from.split('/').filter(Boolean);
  const down = to.split('/').filter(Boolean);
  let shared = 0;
  while (shared < up.length && up[shared] === down[shared]) shared++;
  return [...up.slice(shared).fill('..'), ...down.slice(shared)].join('/') || '.';
}

/** Expands `$NAME`, `${NAME}` and a leading `~`. */
export function expandPath(path: ByteString, env: Readonly<Record<string, ByteString | undefined>>): ByteString {
  const expanded = path.replace(
    /\$(\w+)|\$\{([^}]*)\}/g,
    (whole, bare?: string, braced?: string) => env[bare ?? braced!] ?? whole,
  );
  return expanded.replace(/^~(?=\/|$)/, (tilde) => env.HOME ?? tilde);
}

/** Why a path could not exist on Windows, or undefined if it can. */
export function windowsProblem(path: ByteString): string | undefined {
  if (path.endsWith('\\')) return "filename ends with '\\', which is invalid on Windows";
  if (path.includes('\\/')) return "directory name ends with '\\', which is invalid on Windows";
  for (const part of path.split(/[\\/]/)) {
    const [character] = /[:*?"<>|\0-\x1f]/.exec(part) ?? [];
    if (character && character > ' ') return `filename contains '${character}', which is reserved on Windows`;
    if (character) return `filename contains '${escapeBytes(character)}', which is invalid on Windows`;
    const [, device] = /^(con|prn|aux|nul|com[1-9]|lpt[1-9])(\.|$)/i.exec(part) ?? [];
    if (device) return `filename contains '${device}', which is reserved on Windows`;
    if (/[. ]$/.test(part) && !/^\.\.?$/.test(part)) {
      return `filename ends with '${part.at(-1)}', which is not allowed on Windows`;
    }
  }
  return undefined;
}
