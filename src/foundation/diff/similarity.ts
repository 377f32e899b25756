import type { Bytes } from '../base/bytes';
import { lineStarts } from '../kernel/texts';
import { diffBlocks } from './blocks';

/** The share of both texts that lies in lines that they have in common, from 0 to 1. */
export function similarity(left: Bytes, right: Bytes): number {
  if (!left.length && !right.length) return 1;
  const starts = lineStarts(right);
  const same = diffBlocks(left, right).filter(({ kind }) => kind === 'same');
  const sharedSize = same.reduce((sum, { rightStart, rightEnd }) => sum + starts[rightEnd]! - starts[rightStart]!, 0);
  return (2 * sharedSize) / (left.length + right.length);
}
