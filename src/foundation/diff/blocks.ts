/** Divides two texts into blocks that are the same and blocks that differ. */
import { type Bytes, toBytes, toByteString } from '../base/bytes';
import { type LineBlock, matchLines } from '../kernel/texts';
import { Lines } from './lines';
import type { WhitespaceOptions } from './options';
import { ignoresSpace, withoutBlankLines, withoutIgnoredSpace } from './whitespace';

export interface DiffBlock extends LineBlock {
  /** `blank` is a change that only adds or removes blank lines, where those are ignored. */
  kind: 'same' | 'changed' | 'blank';
}

function comparable(data: Bytes, options: WhitespaceOptions): Bytes {
  return ignoresSpace(options) ? toBytes(withoutIgnoredSpace(toByteString(data), options)) : data;
}

function withChangesBetween(matches: LineBlock[]): DiffBlock[] {
  const blocks: DiffBlock[] = [];
  let leftDone = 0;
  let rightDone = 0;
  for (const { leftStart, leftEnd, rightStart, rightEnd } of matches) {
    if (leftStart > leftDone || rightStart > rightDone)
      blocks.push({
        kind: 'changed',
        leftStart: leftDone,
        leftEnd: leftStart,
        rightStart: rightDone,
        rightEnd: rightStart,
      });
    blocks.push({ kind: 'same', leftStart, leftEnd, rightStart, rightEnd });
    leftDone = leftEnd;
    rightDone = rightEnd;
  }
  return blocks;
}

function markBlankChanges(blocks: DiffBlock[], left: Lines, right: Lines, options: WhitespaceOptions): void {
  for (const block of blocks) {
    if (block.kind === 'same') continue;
    const removed = withoutBlankLines(left.text(block.leftStart, block.leftEnd), options);
    const added = withoutBlankLines(right.text(block.rightStart, block.rightEnd), options);
    if (removed === added) block.kind = 'blank';
  }
}

/** The blocks follow each other on both sides. The last is an empty `same` one. */
export function diffBlocks(left: Bytes, right: Bytes, options: WhitespaceOptions = {}): DiffBlock[] {
  const blocks = withChangesBetween(matchLines(comparable(left, options), comparable(right, options)));
  if (options.ignoreBlankLines) markBlankChanges(blocks, new Lines(left), new Lines(right), options);
  return blocks;
}
