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

/** Returns each pattern with its kind in front, as in `relglob:*.o`. `syntax: NAME` sets the kind of later lines. */
export function parsePatternFile(text: ByteString, onBadSyntax: (name: ByteString) => void): ByteString[] {
  const lines = splitLines(text).map((line) => trimEnd(withoutComment(line)));
  const patterns: ByteString[] = [];
  let defaultKind = 'relre';
  for (const line of lines.filter(Boolean)) {
    const [, prefix = '', rest = ''] = /^(\w+):([^]*)/.exec(line) ?? [];
    const ownKind = KIND_OF_PREFIX.get(prefix);
    if (ownKind) patterns.push(`${ownKind}:${rest}`);
    // `hg` takes a line such as `include/*.h` for an inclusion too, which leaves it a glob from the root.
    else if (/^(sub)?include/.test(line)) patterns.push(`glob:${line}`);
    else if (prefix !== 'syntax') patterns.push(`${defaultKind}:${line}`);
    else if (KIND_OF_SYNTAX.has(trim(rest))) defaultKind = KIND_OF_SYNTAX.get(trim(rest))!;
    else onBadSyntax(trim(rest));
  }
  return patterns;
}
