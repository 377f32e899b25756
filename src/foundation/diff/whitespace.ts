/** What is left of a text to compare, once the options have taken out the whitespace that they ignore. */
import { trim } from '../base/strings';
import type { ByteString } from '../base/types';
import type { WhitespaceOptions } from './options';

const SPACES = /[ \t\r]+/g;
/** Only `--ignore-space-at-eol` counts a form feed as space. */
const SPACES_AT_LINE_END = /[ \t\r\f]+\n/g;

export function ignoresSpace(options: WhitespaceOptions): boolean {
  return Boolean(options.ignoreAllSpace || options.ignoreSpaceChange || options.ignoreSpaceAtEol);
}

function reduceSpaces(text: ByteString, options: WhitespaceOptions): ByteString {
  if (options.ignoreAllSpace) return text.replace(SPACES, '');
  return options.ignoreSpaceChange ? text.replace(SPACES, ' ').replaceAll(' \n', '\n') : text;
}

function trimLineEnds(text: ByteString, options: WhitespaceOptions): ByteString {
  return options.ignoreSpaceAtEol ? text.replace(SPACES_AT_LINE_END, '\n') : text;
}

/** Each line keeps its number. */
export function withoutIgnoredSpace(text: ByteString, options: WhitespaceOptions): ByteString {
  return trimLineEnds(reduceSpaces(text, options), options);
}

/** A line of spaces is blank under `-w` and `-b`, but not under `--ignore-space-at-eol`, as with hg. */
export function withoutBlankLines(text: ByteString, options: WhitespaceOptions): ByteString {
  const filled = reduceSpaces(text, options).replace(/\n+/g, '\n');
  return trimLineEnds(trim(filled, '\n'), options);
}
