/**
 * Line matching by longest common run, then the same on both sides of it. Annotate and merge inherit the choice of
 * runs, so the limits and tie-breaks here are those that give `hg diff`'s hunks, and none may be tuned.
 */
import { at, classify, Lines, put } from './lines';
import { allocate, allocateZeroed, Buffer, commonPrefix, newResult, release, writeU32 } from './memory';

/** Only this many lines at the end of a region are searched. */
const WINDOW = 30000;

/** A half-open range of lines on each side: a region to search, or a run that matches. */
@unmanaged
class Span {
  leftStart: i32;
  leftEnd: i32;
  rightStart: i32;
  rightEnd: i32;
}

const SPAN: usize = 16;

function addSpan(spans: Buffer, leftStart: i32, leftEnd: i32, rightStart: i32, rightEnd: i32): void {
  const span = changetype<Span>(spans.extend(SPAN));
  span.leftStart = leftStart;
  span.leftEnd = leftEnd;
  span.rightStart = rightStart;
  span.rightEnd = rightEnd;
}

let leftClasses: usize = 0;
let rightClasses: usize = 0;
/** By class: where its lines start in `occurrences`. A class that is too common to start a run lists none. */
let classStarts: usize = 0;
/** The right side's line numbers, ascending within each class. */
let occurrences: usize = 0;
/** The last lines, on both sides, of the longest runs that a search has found. */
const longest = Buffer.create(64);

function indexOccurrences(count: i32): void {
  const tooCommon = count >= 31000 ? count / 1000 : 1000000 / (count + 1);
  const sizes = allocateZeroed((<usize>count) << 2);
  for (let line = 0; line < count; line++) put(sizes, at(rightClasses, line), at(sizes, at(rightClasses, line)) + 1);
  classStarts = allocate((<usize>(count + 1)) << 2);
  let total = 0;
  for (let kind = 0; kind < count; kind++) {
    if (at(sizes, kind) <= tooCommon) total += at(sizes, kind);
    put(classStarts, kind, total);
  }
  put(classStarts, count, total);
  occurrences = allocate((<usize>total) << 2);
  for (let line = count - 1; line >= 0; line--) {
    const kind = at(rightClasses, line);
    if (at(sizes, kind) > tooCommon) continue;
    put(classStarts, kind, at(classStarts, kind) - 1);
    put(occurrences, at(classStarts, kind), line);
  }
  release(sizes);
}

/** The first slot of `occurrences` in `[low, high)` that holds `line` or a later one. */
function lowerBound(low: i32, high: i32, line: i32): i32 {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (at(occurrences, middle) < line) low = middle + 1;
    else high = middle;
  }
  return low;
}

function isTooCommon(left: i32): bool {
  const kind = at(leftClasses, left);
  return kind >= 0 && at(classStarts, kind) == at(classStarts, kind + 1);
}

/** Keeps `longest` in order: left lines ascending, then right lines descending. */
function noteLongest(left: i32, right: i32): void {
  let slot = longest.extend(8);
  for (; slot > longest.start && load<i32>(slot - 8) > left; slot -= 8) store<u64>(slot, load<u64>(slot - 8));
  store<i32>(slot, left);
  store<i32>(slot, right, 4);
}

/**
 * Fills `longest` and returns their length. A run is measured up to its last line that is not too common. Any run as
 * long as the best so far must cross one of the lines that lie so far apart, so only those are looked up.
 */
function findLongestRuns(leftStart: i32, leftEnd: i32, rightStart: i32, rightEnd: i32): i32 {
  let best = 0;
  longest.length = 0;
  if (leftStart == leftEnd || rightStart == rightEnd) return 0;
  // hg never counts a file's first line if that is too common.
  if (!leftStart && isTooCommon(0)) leftStart = 1;
  for (let left = leftStart; left < leftEnd; left += max(best, 1)) {
    while (left < leftEnd && isTooCommon(left)) left++;
    const kind = left < leftEnd ? at(leftClasses, left) : -1;
    if (kind < 0) continue;
    const first = at(classStarts, kind);
    for (let slot = lowerBound(first, at(classStarts, kind + 1), rightEnd) - 1; slot >= first; slot--) {
      const right = at(occurrences, slot);
      if (right < rightStart) break;
      const reach = min(left - leftStart, right - rightStart);
      let before = 0;
      while (before < reach && at(leftClasses, left - before - 1) == at(rightClasses, right - before - 1)) before++;
      const room = <usize>min(leftEnd - left, rightEnd - right);
      let after = <i32>(commonPrefix(leftClasses + left * 4, rightClasses + right * 4, room * 4) >>> 2) - 1;
      if (before + 1 + after < best) continue;
      while (isTooCommon(left + after)) after--;
      const length = before + 1 + after;
      if (length > best) longest.length = 0;
      if (length >= best) noteLongest(left + after, right + after);
      best = max(best, length);
    }
  }
  return best;
}

/** Narrows a region to its best run, which is empty if nothing matches. */
function narrowToBestRun(region: Span): void {
  const rightStart = region.rightStart;
  const rightEnd = region.rightEnd;
  const leftEnd = region.leftEnd;
  const leftStart = max(region.leftStart, leftEnd - WINDOW);
  const leftMiddle = (leftStart + leftEnd - 1) / 2;
  const rightMiddle = (rightStart + rightEnd - 1) / 2;
  const best = findLongestRuns(leftStart, leftEnd, rightStart, rightEnd);
  let bestLeft = region.leftStart;
  let bestRight = rightStart;
  for (let run = longest.start; run < longest.start + longest.length; run += 8) {
    const left = load<i32>(run);
    const right = load<i32>(run, 4);
    // Among equals, the run nearest the middle wins.
    const isNearer =
      left == bestLeft ? bestRight > rightMiddle || left == leftStart : left <= leftMiddle && right > rightStart;
    if (run > longest.start && !isNearer) continue;
    bestLeft = left;
    bestRight = right;
  }
  const behind = max(best - 1, 0);
  let leftStop = bestLeft - behind + best;
  let rightStop = bestRight - behind + best;
  // Lines too common to start a run may still continue one.
  while (leftStop < leftEnd && rightStop < rightEnd && at(leftClasses, leftStop) == at(rightClasses, rightStop)) {
    leftStop++;
    rightStop++;
  }
  region.leftStart = bestLeft - behind;
  region.rightStart = bestRight - behind;
  region.leftEnd = leftStop;
  region.rightEnd = rightStop;
}

/** Appends the runs in order. The stack holds each run that waits for its left side, above the region on its right. */
function collectRuns(leftCount: i32, rightCount: i32, runs: Buffer): void {
  const stack = Buffer.create(64 * SPAN);
  addSpan(stack, 0, leftCount, 0, rightCount);
  while (stack.length) {
    const region = changetype<Span>(stack.start + stack.length - SPAN);
    const leftStart = region.leftStart;
    const rightStart = region.rightStart;
    const leftEnd = region.leftEnd;
    const rightEnd = region.rightEnd;
    narrowToBestRun(region);
    const runLeft = region.leftStart;
    const runRight = region.rightStart;
    const length = region.leftEnd - runLeft;
    stack.length -= SPAN;
    if (length) {
      addSpan(stack, runLeft + length, leftEnd, runRight + length, rightEnd);
      addSpan(stack, runLeft, runLeft + length, runRight, runRight + length);
      addSpan(stack, leftStart, runLeft, rightStart, runRight);
    } else if (stack.length) {
      stack.length -= SPAN;
      runs.append(stack.start + stack.length, SPAN);
    }
  }
  stack.free();
}

/** Moves each pure insertion or deletion as far down as it can go. */
function slideDown(runs: Buffer): void {
  for (let address = runs.start; address + SPAN < runs.start + runs.length; address += SPAN) {
    const run = changetype<Span>(address);
    const next = changetype<Span>(address + SPAN);
    if (run.leftEnd != next.leftStart && run.rightEnd != next.rightStart) continue;
    while (next.leftStart < next.leftEnd && at(leftClasses, run.leftEnd) == at(rightClasses, run.rightEnd)) {
      run.leftEnd++;
      run.rightEnd++;
      next.leftStart++;
      next.rightStart++;
    }
  }
}

function findRuns(left: Lines, right: Lines, runs: Buffer): void {
  classify(left, right);
  leftClasses = left.classes;
  rightClasses = right.classes;
  indexOccurrences(right.count);
  collectRuns(left.count, right.count, runs);
  addSpan(runs, left.count, left.count, right.count, right.count);
  slideDown(runs);
  release(classStarts);
  release(occurrences);
}

/** The result is the matching runs as `Span` records, closed by an empty one at the end of both texts. */
export function matchLines(leftText: usize, leftLength: usize, rightText: usize, rightLength: usize): void {
  const left = Lines.split(leftText, leftLength);
  const right = Lines.split(rightText, rightLength);
  findRuns(left, right, newResult(256));
  left.free();
  right.free();
}

function startsLine(text: usize, offset: usize): bool {
  return !offset || load<u8>(text + offset - 1) == 10;
}

/** The result is a delta from one text to the other that replaces whole lines, as readers of manifests require. */
export function makeDelta(base: usize, baseLength: usize, text: usize, textLength: usize): void {
  let head = commonPrefix(base, text, min(baseLength, textLength));
  while (!startsLine(base, head)) head--;
  const room = min(baseLength, textLength) - head;
  let tail: usize = 0;
  while (tail + 16 <= room && commonPrefix(base + baseLength - tail - 16, text + textLength - tail - 16, 16) == 16) {
    tail += 16;
  }
  while (tail && !(startsLine(base, baseLength - tail) && startsLine(text, textLength - tail))) tail--;

  const left = Lines.split(base + head, baseLength - head - tail);
  const right = Lines.split(text + head, textLength - head - tail);
  const runs = Buffer.create(256);
  findRuns(left, right, runs);
  const delta = newResult(256);
  for (let address = runs.start, leftDone = 0, rightDone = 0; address < runs.start + runs.length; address += SPAN) {
    const run = changetype<Span>(address);
    if (run.leftStart > leftDone || run.rightStart > rightDone) {
      const inserted = right.start(run.rightStart) - right.start(rightDone);
      const hunk = delta.extend(12);
      writeU32(hunk, <u32>(left.start(leftDone) - base));
      writeU32(hunk + 4, <u32>(left.start(run.leftStart) - base));
      writeU32(hunk + 8, <u32>inserted);
      delta.append(right.start(rightDone), inserted);
    }
    leftDone = run.leftEnd;
    rightDone = run.rightEnd;
  }
  runs.free();
  left.free();
  right.free();
}
