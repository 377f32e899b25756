/** Colour for patches. */
import { type Bytes, toBytes } from '../base/bytes';
import { splitAtNewlines, trimEnd } from '../base/strings';
import type { ByteString } from '../base/types';
import { type DiffBlock, diffBlocks } from './blocks';
import type { FilePatch } from './file-patch';
import { formatHunk } from './hunks';

type Paint = (text: ByteString, labels: string) => ByteString;
type Sign = '-' | '+';

/** Text of one colour, within one line. */
interface Span {
  text: ByteString;
  label: string;
}

const SIGN_LABELS = { '-': 'diff.deleted', '+': 'diff.inserted' };
const HEADER_LABELS = [
  ['diff', 'diff.diffline'],
  ['---', 'diff.file_a'],
  ['+++', 'diff.file_b'],
] as const;
const WORD = /\t+| +|[\w\x80-\xff]+|[^]/g;
/** A hunk's header, or removed and added lines in a row. */
const PAINTED_PART = /(?<![^\n])(?:@[^\n]*|(?:[-+][^\n]*\n)+)/g;

function headerLabel(line: ByteString): string {
  return HEADER_LABELS.find(([start]) => line.startsWith(start))?.[1] ?? 'diff.extended';
}

function paintSpan({ text, label }: Span, paint: Paint): ByteString {
  const parts = text.split(/(\t+)/);
  return parts.map((part) => paint(part, part[0] === '\t' ? 'diff.tab' : label)).join('');
}

/** The span that ends a line. `content` is its text without the line end. */
function paintLastSpan({ text, label }: Span, content: ByteString, paint: Paint): ByteString {
  const visible = trimEnd(content);
  const trailing = paint(content.slice(visible.length), 'diff.trailingwhitespace');
  return paintSpan({ text: visible, label }, paint) + trailing + text.slice(content.length);
}

function paintLines(lines: ByteString[], paint: Paint): ByteString {
  return lines
    .map((text) => paintLastSpan({ text, label: SIGN_LABELS[text[0] as Sign] }, trimEnd(text, '\r\n'), paint))
    .join('');
}

function wordsOf(lines: ByteString[], sign: Sign): ByteString[] {
  const contents = lines.filter((line) => line[0] === sign).map((line) => line.slice(1));
  return contents.join('').match(WORD) ?? [];
}

/** The line diff compares words if each is on a line of its own. */
function oneWordPerLine(words: ByteString[]): Bytes {
  return toBytes(words.map((word) => (word === '\n' ? word : `${word}\n`)).join(''));
}

/** One side's lines, each as the spans that the blocks cut it into. */
function spansByLine(sign: Sign, words: ByteString[], blocks: DiffBlock[]): Span[][] {
  const lines: Span[][] = [[]];
  for (const { kind, leftStart, leftEnd, rightStart, rightEnd } of blocks) {
    const label = `${SIGN_LABELS[sign]}.${kind === 'same' ? 'unchanged' : 'changed'}`;
    const inBlock = sign === '-' ? words.slice(leftStart, leftEnd) : words.slice(rightStart, rightEnd);
    for (const text of splitAtNewlines(inBlock.join(''))) {
      lines.at(-1)!.push({ text, label });
      if (text.endsWith('\n')) lines.push([]);
    }
  }
  return lines.slice(0, -1);
}

function paintSpans(sign: Sign, spans: Span[], paint: Paint): ByteString {
  const inner = spans.slice(0, -1).map((span) => paintSpan(span, paint));
  const last = spans.at(-1)!;
  return paint(sign, SIGN_LABELS[sign]) + inner.join('') + paintLastSpan(last, last.text.replace(/\r?\n$/, ''), paint);
}

/** Paints removed and added lines, with the words that differ marked. */
function paintWords(lines: ByteString[], paint: Paint): ByteString {
  const removed = wordsOf(lines, '-');
  const added = wordsOf(lines, '+');
  if (!removed.length || !added.length) return paintLines(lines, paint);
  const blocks = diffBlocks(oneWordPerLine(removed), oneWordPerLine(added));
  const paintSide = (sign: Sign, words: ByteString[]) =>
    spansByLine(sign, words, blocks)
      .map((spans) => paintSpans(sign, spans, paint))
      .join('');
  return paintSide('-', removed) + paintSide('+', added);
}

export function paintFilePatch(
  { header, binary = '', hunks }: FilePatch,
  paint: Paint,
  marksWords = false,
): ByteString {
  const paintChanges = marksWords ? paintWords : paintLines;
  const paintPart = (part: ByteString) =>
    part[0] === '@' ? paint(part, 'diff.hunk') : paintChanges(splitAtNewlines(part), paint);
  let text = header.map((line) => `${paint(line, headerLabel(line))}\n`).join('') + binary;
  for (const hunk of hunks) text += formatHunk(hunk).replace(PAINTED_PART, paintPart);
  return text;
}
