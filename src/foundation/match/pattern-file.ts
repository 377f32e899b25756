/** The syntax of `.hgignore`, and of the files that `include:` and `subinclude:` name. */
import { splitOnce, trim, trimEnd } from '../base/strings';
import type { ByteString } from '../base/types';

const KINDS = new Map(
  Object.entries({
    re: 'relre',
    regexp: 'relre',
    glob: 'relglob',
    rootglob: 'rootglob',
    include: 'include',
    subinclude: 'subinclude',
  }),
);

/** Each pattern comes back with its kind in front. */
export function parsePatternFile(text: ByteString, onBadSyntax: (name: ByteString) => void): ByteString[] {
  let syntax = 'relre';
  const patterns: ByteString[] = [];
  for (const raw of text.split(/\r\n?|\n/)) {
    const line = trimEnd(raw.replace(/((?:^|[^\\])(?:\\\\)*)#.*/s, '$1').replaceAll('\\#', '#'));
    if (!line) continue;
    const [prefix, rest] = splitOnce(line, ':');
    if (prefix === 'syntax' && rest !== undefined) {
      if (!KINDS.has(trim(rest))) onBadSyntax(trim(rest));
      syntax = KINDS.get(trim(rest)) ?? syntax;
      continue;
    }
    const kind = prefix === 'relre' || prefix === 'relglob' ? prefix : KINDS.get(prefix);
    patterns.push(kind && rest !== undefined ? `${kind}:${rest}` : `${syntax}:${line}`);
  }
  return patterns;
}
