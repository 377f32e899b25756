/** The syntax of `.hgignore`, and of the files that `include:` and `subinclude:` name. */
import { splitLines, trim, trimEnd } from '../base/strings';
import type { ByteString } from '../base/types';

/** The kind of pattern that each syntax name stands for. In a file, `glob` and `re` match at any depth. */
const KIND_OF_SYNTAX = new Map([
  ['re', 'relre'],
  ['regexp', 'relre'],
  ['glob', 'relglob'],
  ['rootglob', 'rootglob'],
  ['filepath', 'filepath'],
  ['include', 'include'],
  ['subinclude', 'subinclude'],
]);
/** One line may also name these two kinds, though `syntax:` may not. */
const KIND_OF_PREFIX = new Map([...KIND_OF_SYNTAX, ['relre', 'relre'], ['relglob', 'relglob']]);

/** `#` starts a comment, and `\#` is a plain `#`. Other escapes are left for the pattern. */
function withoutComment(line: ByteString): ByteString {
  return line.replace(/\\[^]|#[^]*/g, (token) => {
    if (token.startsWith('#')) return '';
    return token === '\\#' ? '#' : token;
  });
}

export interface PatternLine {
  /** With its kind in front, as in `relglob:*.o`. */
  pattern: ByteString;
  /** From 1. */
  number: number;
}

/** `syntax: NAME` sets the kind of later lines. */
export function patternLines(text: ByteString, onBadSyntax?: (name: ByteString) => void): PatternLine[] {
  const lines = splitLines(text).map((line) => trimEnd(withoutComment(line)));
  const found: PatternLine[] = [];
  let defaultKind = 'relre';
  for (const [at, line] of lines.entries()) {
    if (!line) continue;
    const add = (pattern: ByteString) => found.push({ pattern, number: at + 1 });
    const [, prefix = '', rest = ''] = /^(\w+):([^]*)/.exec(line) ?? [];
    const ownKind = KIND_OF_PREFIX.get(prefix);
    if (ownKind) add(`${ownKind}:${rest}`);
    // `hg` takes a line such as `include/*.h` for an inclusion too, which leaves it a glob from the root.
    else if (/^(sub)?include/.test(line)) add(`glob:${line}`);
    else if (prefix !== 'syntax') add(`${defaultKind}:${line}`);
    else if (KIND_OF_SYNTAX.has(trim(rest))) defaultKind = KIND_OF_SYNTAX.get(trim(rest))!;
    else onBadSyntax?.(trim(rest));
  }
  return found;
}

export function parsePatternFile(text: ByteString, onBadSyntax: (name: ByteString) => void): ByteString[] {
  return patternLines(text, onBadSyntax).map(({ pattern }) => pattern);
}
