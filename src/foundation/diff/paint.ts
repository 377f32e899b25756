/** Colour for patches. */
import { toBytes } from '../base/bytes';
import { splitAtNewlines, trimEnd } from '../base/strings';
import type { ByteString } from '../base/types';
import { diffBlocks } from './blocks';
import type { FilePatch } from './file-patch';
import { formatHunk } from './hunks';

type Paint = (text: ByteString, labels: string) => ByteString;

const SIDES = { '-': 'diff.deleted', '+': 'diff.inserted' };
const WORD = /\t+| +|[\w\x80-\xff]+|[^]/g;

function headerLabel(line: ByteString): string {
  if (line.startsWith('diff')) return 'diff.diffline';
  return line.startsWith('---') ? 'diff.file_a' : line.startsWith('+++') ? 'diff.file_b' : 'diff.extended';
}

function paintLine(line: ByteString, paint: Paint): ByteString {
  const content = trimEnd(line, '\r\n');
  const visible = trimEnd(content);
  const label = SIDES[line[0] as '-' | '+'];
  const parts = visible.split(/(\t+)/).map((part) => paint(part, part[0] === '\t' ? 'diff.tab' : label));
  return parts.join('') + paint(content.slice(visible.length), 'diff.trailingwhitespace') + line.slice(content.length);
}

/** Paints a run of removed and added lines, with the words that differ marked. */
function paintWords(lines: ByteString[], paint: Paint): ByteString {
  const textOf = (sign: string) =>
    lines
      .filter((line) => line[0] === sign)
      .map((line) => line.slice(1))
      .join('');
  const [removed, added] = [textOf('-').match(WORD), textOf('+').match(WORD)];
  if (!removed || !added) return lines.map((line) => paintLine(line, paint)).join('');
  const asLines = (tokens: ByteString[]) =>
    toBytes(tokens.map((token) => (token === '\n' ? token : `${token}\n`)).join(''));
  const blocks = diffBlocks(asLines(removed), asLines(added));
  const side = (sign: '-' | '+', tokens: ByteString[]) => {
    let [text, atLineStart] = ['', true];
    for (const { kind, leftStart, leftEnd, rightStart, rightEnd } of blocks) {
      const span = sign === '-' ? tokens.slice(leftStart, leftEnd) : tokens.slice(rightStart, rightEnd);
      for (const piece of splitAtNewlines(span.join(''))) {
        if (atLineStart) text += paint(sign, SIDES[sign]);
        atLineStart = piece.endsWith('\n');
        const content = atLineStart ? piece.replace(/\r?\n$/, '') : piece;
        const visible = atLineStart ? trimEnd(content) : content;
        const label = `${SIDES[sign]}.${kind === 'same' ? 'unchanged' : 'changed'}`;
        text += visible
          .split(/(\t+)/)
          .map((part) => paint(part, part[0] === '\t' ? 'diff.tab' : label))
          .join('');
        text += paint(content.slice(visible.length), 'diff.trailingwhitespace') + piece.slice(content.length);
      }
    }
    return text;
  };
  return side('-', removed) + side('+', added);
}

export function paintFilePatch(
  { header, binary = '', hunks }: FilePatch,
  paint: Paint,
  marksWords = false,
): ByteString {
  let text = header.map((line) => `${paint(line, headerLabel(line))}\n`).join('') + binary;
  for (const hunk of hunks) {
    text += formatHunk(hunk).replace(/(?<![^\n])(?:@[^\n]*|(?:[-+][^\n]*\n)+)/g, (run) => {
      if (run[0] === '@') return paint(run, 'diff.hunk');
      const lines = splitAtNewlines(run);
      return marksWords ? paintWords(lines, paint) : lines.map((line) => paintLine(line, paint)).join('');
    });
  }
  return text;
}
