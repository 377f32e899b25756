import { escapeRegExp } from '../base/regexp';
import type { ByteString } from '../base/types';

const WILDCARDS: Record<string, string> = { '**/': '(?:.*/)?', '**': '.*', '*': '[^/]*', '?': '.' };

/** The source of a Python regular expression that matches as the glob does. */
export function globToRegExp(glob: ByteString): ByteString {
  let openBraces = 0;
  return glob.replace(/\*\*\/?|\[[!\]]?[^\]]*\]|\\?[^]/g, (token) => {
    if (WILDCARDS[token]) return WILDCARDS[token];
    if (token[0] === '[' && token.length > 2) {
      return `[${token.slice(1).replaceAll('\\', '\\\\').replace(/^\^/, '\\^').replace(/^!/, '^')}`;
    }
    if (token === '{') openBraces++;
    else if (token === '}' && openBraces) openBraces--;
    else if (token !== ',' || !openBraces) return escapeRegExp(token.replace(/^\\(?=[^])/, ''));
    return { '{': '(?:', '}': ')', ',': '|' }[token];
  });
}

/** The folders at the start of a glob that hold no wildcard. */
export function globRoot(glob: ByteString): ByteString {
  const parts = glob.split('/');
  const firstWild = parts.findIndex((part) => /[[{*?]/.test(part));
  return firstWild < 0 ? glob : parts.slice(0, firstWild).join('/');
}
