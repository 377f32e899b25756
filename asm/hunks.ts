/** Writes the lines of a patch. */
import { Buffer, findByte, NEWLINE, newResult } from './memory';

const PLUS: u32 = 0x2b;

/** A range of whole lines on one side, which each get a sign. Once written, `end` is where they end in the result. */
@unmanaged
class Run {
  sign: u32;
  start: u32;
  end: u32;
}

function signLines(sign: u32, from: usize, end: usize, marker: usize, markerLength: usize, result: Buffer): void {
  while (from < end) {
    const newline = findByte(from, end, NEWLINE);
    const length = newline - from;
    const target = result.extend(length + 2);
    store<u8>(target, sign);
    for (let at: usize = 0; at < length; at += 16) v128.store(target + at, v128.load(from + at), 1);
    store<u8>(target + length, NEWLINE, 1);
    if (newline == end) result.append(marker, markerLength);
    from = newline + 1;
  }
}

/** Added lines come from `right`, and all others from `left`. A line without a newline is followed by the marker. */
export function writeRuns(
  left: usize,
  right: usize,
  runs: usize,
  count: u32,
  marker: usize,
  markerLength: usize,
): void {
  const result = newResult(1 << 16);
  for (let index: u32 = 0; index < count; index++) {
    const run = changetype<Run>(runs + index * offsetof<Run>());
    const text = run.sign == PLUS ? right : left;
    signLines(run.sign, text + run.start, text + run.end, marker, markerLength, result);
    run.end = <u32>result.length;
  }
}
