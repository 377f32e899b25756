import type { Encoding } from './encoding';
import type { ByteString } from './types';

const LETTER = '[a-zA-Z_\\x80-\\xff]';
const WORD_END = `[\\w\\x80-\\xff!"'&.,?]`;
/** Where a line may break inside a word: after the hyphen of `well-known`, and around `--` used as a dash. */
const INNER_BREAK = new RegExp(
  `(?<=${LETTER}{2}-|${LETTER}-${LETTER}-)(?=${LETTER}-?${LETTER})|(?<=${WORD_END})(?=-{2,}\\w)|(?<=${WORD_END}-{2,})(?=\\w)`,
);

function expandTabs(text: ByteString): ByteString {
  return text.replace(/[^\n\r]*\t/g, (run) =>
    run.split('\t').reduce((done, part) => done.padEnd(done.length + 8 - (done.length % 8)) + part),
  );
}

/** Breaks text into lines of at most `width` columns, indentation included. */
export function wrap(text: ByteString, width: number, encoding: Encoding, firstIndent = '', indent = ''): ByteString {
  const widestIndent = Math.max(firstIndent.length, indent.length);
  const limit = width > widestIndent ? width : Math.max(78, widestIndent + 1);
  const words = expandTabs(text)
    .replace(/[\t-\r]/g, ' ')
    .split(/( +)/);
  const pending = words
    .flatMap((word) => word.split(INNER_BREAK))
    .filter(Boolean)
    .reverse();
  const isSpace = (chunk?: ByteString) => chunk !== undefined && /^ *$/.test(chunk);
  const lines: ByteString[] = [];
  while (pending.length) {
    const lead = lines.length ? indent : firstIndent;
    const room = limit - lead.length;
    if (lines.length && isSpace(pending.at(-1))) pending.pop();
    const line: ByteString[] = [];
    let used = 0;
    while (pending.length && used + encoding.width(pending.at(-1)!) <= room)
      used += encoding.width(line[line.push(pending.pop()!) - 1]!);
    const next = pending.at(-1);
    if (next !== undefined && encoding.width(next) > room) {
      const head =
        encoding.truncate(next, Math.max(room - used, 1)) || (line.length ? '' : encoding.characters(next)[0]![0]);
      line.push(head);
      pending[pending.length - 1] = next.slice(head.length);
    }
    if (isSpace(line.at(-1))) line.pop();
    if (line.length) lines.push(lead + line.join(''));
  }
  return lines.join('\n');
}
