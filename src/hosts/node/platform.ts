/** How Windows differs from the other systems. */
import { shellQuote } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import type { PathStyle } from '../../foundation/vfs/disk';

/** `\\server\share` is `/UNC:/server/share`. No folder on Windows can have a colon in its name. */
const NETWORK = '/UNC:';
const VOLUME = /^\/(?:[A-Z]:|UNC:\/[^/]+\/[^/]+)(?=\/|$)/;

const POSIX_PATHS: PathStyle = { listSeparator: ':', toNative: (path) => path, fromNative: (path) => path };

const WINDOWS_PATHS: PathStyle = {
  listSeparator: ';',

  toNative(path) {
    if (/^\/[A-Z]:$/.test(path)) return `${path.slice(1)}\\`;
    return path
      .replace(/^\/UNC:/, '/')
      .replace(/^\/(?=[A-Z]:)/, '')
      .replaceAll('/', '\\');
  },

  fromNative(given, base) {
    // `\\?\` only lifts the limit on a path's length.
    const path = given
      .replaceAll('\\', '/')
      .replace(/^\/\/\?\/UNC\//, '//')
      .replace(/^\/\/\?\//, '');
    if (path.startsWith('//')) return NETWORK + path.slice(1);
    const baseVolume = VOLUME.exec(base)?.[0] ?? '';
    const [, letter, rest = ''] = /^\/?([a-z]):(.*)/is.exec(path) ?? [];
    if (letter === undefined) return path.startsWith('/') && !VOLUME.test(path) ? baseVolume + path : path;
    const drive = `/${letter.toUpperCase()}:`;
    // `C:a` starts from the current folder, if that is on the same drive.
    return drive === baseVolume && !rest.startsWith('/') ? rest : `${drive}/${rest}`.replace(/\/+/g, '/');
  },
};

/** For `cmd.exe`, and for the program behind it, which takes a backslash before a quote as an escape. */
function quoteForCmd(text: ByteString): ByteString {
  if (/^[\w.:\\/+-]+$/.test(text)) return text;
  const quoted = text.replace(/(\\*)("|$)/g, (_, slashes: string, quote: string) => slashes + slashes + quote + quote);
  // Quotes do not keep a variable from being expanded, and a caret works only outside them.
  return `"${quoted.replace(/(\\*)%/g, '$1$1"^%"')}"`;
}

export const isWindows = process.platform === 'win32';
export const pathStyle = isWindows ? WINDOWS_PATHS : POSIX_PATHS;
export const quoteArgument = isWindows ? quoteForCmd : shellQuote;
