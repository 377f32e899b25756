import { type Bytes, toBytes, toByteString } from '../base/bytes';
import { trim } from '../base/strings';
import type { ByteString } from '../base/types';
import { type LineBlock, matchLines } from '../kernel/texts';
import { Lines } from './lines';
import type { WhitespaceOptions } from './options';

export interface DiffBlock extends LineBlock {
  /** `blank` is a change that only adds or removes blank lines, where those are ignored. */
  kind: 'same' | 'changed' | 'blank';
}

function withoutIgnoredSpace(text: ByteString, options: WhitespaceOptions): ByteString {
  let cleaned = text;
  if (options.ignoreAllSpace) cleaned = cleaned.replace(/[ \t\r]+/g, '');
  else if (options.ignoreSpaceChange) cleaned = cleaned.replace(/[ \t\r]+/g, ' ').replaceAll(' \n', '\n');
  return options.ignoreSpaceAtEol ? cleaned.replace(/[ \t\r\f]+\n/g, '\n') : cleaned;
}

/** Divides two texts into blocks that follow each other on both sides. */
export function diffBlocks(left: Bytes, right: Bytes, options: WhitespaceOptions = {}): DiffBlock[] {
  const ignoresSpace = options.ignoreAllSpace || options.ignoreSpaceChange || options.ignoreSpaceAtEol;
  const comparable = (data: Bytes) => (ignoresSpace ? toBytes(withoutIgnoredSpace(toByteString(data), options)) : data);
  const runs = matchLines(comparable(left), comparable(right));
  const [leftLines, rightLines] = options.ignoreBlankLines ? [new Lines(left), new Lines(right)] : [];
  const essence = (lines: Lines, start: number, end: number) => {
    const spaced = withoutIgnoredSpace(lines.text(start, end), { ...options, ignoreSpaceAtEol: false });
    return withoutIgnoredSpace(trim(spaced.replace(/\n+/g, '\n'), '\n'), {
      ignoreSpaceAtEol: options.ignoreSpaceAtEol,
    });
  };
  const blocks: DiffBlock[] = [];
  let [leftStart, rightStart] = [0, 0];
  for (const run of runs) {
    const [leftEnd, rightEnd] = [run.leftStart, run.rightStart];
    if (leftEnd > leftStart || rightEnd > rightStart) {
      const isBlank =
        leftLines && essence(leftLines, leftStart, leftEnd) === essence(rightLines!, rightStart, rightEnd);
      blocks.push({ kind: isBlank ? 'blank' : 'changed', leftStart, leftEnd, rightStart, rightEnd });
    }
    blocks.push({
      kind: 'same',
      leftStart: leftEnd,
      leftEnd: run.leftEnd,
      rightStart: rightEnd,
      rightEnd: run.rightEnd,
    });
    [leftStart, rightStart] = [run.leftEnd, run.rightEnd];
  }
  return blocks;
}
