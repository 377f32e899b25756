import { escapeRegExp } from '../base/regexp';
import type { ByteString } from '../base/types';

const WILDCARDS: Record<string, string> = { '**/': '(?:.*/)?', '**': '.*', '*': '[^/]*', '?': '.' };

/** `**` with or without a slash, a character set, or one byte that may be escaped. */
const TOKEN = /\*\*\/?|\[[!\]]?[^\]]*\]|\\?[^]/g;

/** In a glob's set, `!` negates, while `^` and a backslash stand for themselves. */
function setToRegExp(set: ByteString): ByteString {
  const members = set.slice(1, -1).replaceAll('\\', '\\\\');
  if (members.startsWith('!')) return `[^${members.slice(1)}]`;
  return members.startsWith('^') ? `[\\${members}]` : `[${members}]`;
}

/** The source of a Python regular expression that matches as the glob does. */
export function globToRegExp(glob: ByteString): ByteString {
  let openBraces = 0;
  return glob.replace(TOKEN, (token) => {
    if (WILDCARDS[token]) return WILDCARDS[token];
    if (token[0] === '[' && token.length > 2) return setToRegExp(token);
    if (token === '{') {
      openBraces++;
      return '(?:';
    }
    if (token === '}' && openBraces) {
      openBraces--;
      return ')';
    }
    if (token === ',' && openBraces) return '|';
    const unescaped = token.replace(/^\\(?=[^])/, '');
    return escapeRegExp(unescaped);
  });
}

/** The folders at the start of a glob that hold no wildcard. */
export function globRoot(glob: ByteString): ByteString {
  const parts = glob.split('/');
  const firstWild = parts.findIndex((part) => /[[{*?]/.test(part));
  return firstWild < 0 ? glob : parts.slice(0, firstWild).join('/');
}
