/** A manifest is sorted lines of `path NUL hex-node flag LF`. */
import { commonPrefix, findByte, NEWLINE, newResult } from './memory';

function nextLine(at: usize, end: usize): usize {
  return min<usize>(findByte(at, end, NEWLINE) + 1, end);
}

/** The result has two words for each path that differs: its line's offset on each side, or -1. */
export function compareManifests(left: usize, leftLength: usize, right: usize, rightLength: usize): void {
  const differences = newResult(256);
  const leftEnd = left + leftLength;
  const rightEnd = right + rightLength;
  let leftAt = left;
  let rightAt = right;
  while (true) {
    const shared = commonPrefix(leftAt, rightAt, min(leftEnd - leftAt, rightEnd - rightAt));
    let sharedLines = shared;
    while (sharedLines && load<u8>(leftAt + sharedLines - 1) != NEWLINE) sharedLines--;
    leftAt += sharedLines;
    rightAt += sharedLines;
    if (leftAt == leftEnd && rightAt == rightEnd) return;

    const mismatch = shared - sharedLines;
    // Negative if the left path sorts first, and 0 if the lines differ only after the path.
    let order: i32;
    if (leftAt == leftEnd) order = 1;
    else if (rightAt == rightEnd) order = -1;
    else if (findByte(leftAt, leftAt + mismatch, 0) < leftAt + mismatch) order = 0;
    else order = <i32>load<u8>(leftAt + mismatch) - <i32>load<u8>(rightAt + mismatch);

    differences.push(order <= 0 ? <i32>(leftAt - left) : -1);
    differences.push(order >= 0 ? <i32>(rightAt - right) : -1);
    if (order <= 0) leftAt = nextLine(leftAt, leftEnd);
    if (order >= 0) rightAt = nextLine(rightAt, rightEnd);
  }
}
