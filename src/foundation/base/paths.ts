/** Paths with forward slashes. The empty path is the top of a repository. */
import { escapeBytes } from './strings';
import type { ByteString } from './types';

/** An absolute part replaces all that is before it. */
export function joinPath(base: ByteString, ...parts: ByteString[]): ByteString {
  return parts.reduce((path, part) => {
    if (!path || part.startsWith('/')) return part;
    return !part || path.endsWith('/') ? path + part : `${path}/${part}`;
  }, base);
}

/** A part that is `.` or `..`, a doubled slash, or a slash at the end. */
const NEEDS_NORMALIZING = /(^|\/)\.\.?(\/|$)|\/(\/|$)/;

/** Resolves `.`, `..` and doubled slashes without looking at any file. */
export function normalizePath(path: ByteString): ByteString {
  if (!NEEDS_NORMALIZING.test(path)) return path;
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

/** The relative path that leads from the folder `from` to `to`. Both must be absolute, or start at the same folder. */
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

const WINDOWS_FORBIDDEN = /[:*?"<>|\0-\x1f]/;
const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|com[1-9]|lpt[1-9])(?=\.|$)/i;
/** Windows drops a dot or a space at the end of any name but `.` and `..`. */
const WINDOWS_DROPPED_END = /^(?!\.\.?$)[^]*([. ])$/;

/** Explains why Windows refuses one name, if it does. */
function windowsNameProblem(name: ByteString): string | undefined {
  const forbidden = WINDOWS_FORBIDDEN.exec(name)?.[0];
  if (forbidden && forbidden < ' ') return `filename contains '${escapeBytes(forbidden)}', which is invalid on Windows`;
  const reserved = forbidden ?? WINDOWS_DEVICE.exec(name)?.[0];
  if (reserved) return `filename contains '${reserved}', which is reserved on Windows`;
  const dropped = WINDOWS_DROPPED_END.exec(name)?.[1];
  return dropped && `filename ends with '${dropped}', which is not allowed on Windows`;
}

/** Why a path could not exist on Windows, or undefined if it can. */
export function windowsProblem(path: ByteString): string | undefined {
  if (/\\(\/|$)/.test(path))
    return `${path.endsWith('\\') ? 'filename' : 'directory name'} ends with '\\', which is invalid on Windows`;
  return path.split(/[\\/]/).map(windowsNameProblem).find(Boolean);
}
