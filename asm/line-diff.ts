/**
 * Matches the lines of a left and a right text. Annotate and merge inherit the result, so it must be the one that
 * `hg diff` shows, and no number below may be tuned. `line-diff.test.js` has these rules as slow, obvious code.
 *
 * - A line is *popular* if the right text, of n lines, has it more than 1,000,000 / (n + 1) times. From 31,000 lines
 *   on, the limit is n / 1000.
 * - A *region* is a range of lines on each side. Only its last 30,000 left lines are searched.
 * - A *run* is a stretch of the searched lines that is equal on both sides and does not end in a popular line. Its
 *   *row* and *column* are the numbers of its last line, on the left and on the right. If the left text's first line
 *   is popular, it is in no run.
 * - The *middle* of a range is the average of its first and last line numbers, rounded down.
 *
 * 1. The first region is both texts, whole.
 * 2. A region's longest run wins. Of several, keep those of one row: the last row, up to the middle of the searched
 *    lines, that has one whose column is not the region's first; or else the first row. Of those, the last column up
 *    to the middle wins, or else the first column. In the first searched row, the first column always wins.
 * 3. The region's *match* starts where the winner starts, or at the region's start if there are no runs. It goes on
 *    for as long as the lines are equal. Unless it is empty, what is above it and what is below it are new regions.
 * 4. Last, from the top down: if two matches touch on either side, the upper one takes over the lower one's lines for
 *    as long as that keeps its sides equal. This moves a pure insertion or deletion down, and may empty a match.
 */
import { Comparison } from './line-comparison';
import { Block, chooseRun, findLongRuns, inheritRuns } from './line-runs';
import { Lines } from './lines';
import { allocateZeroed, Buffer, newResult, release, setWord, wordAt } from './memory';

const SEARCHED_LINES = 30000;

/** A region that waits for its match. */
@unmanaged
class Region extends Block {
  /** The offsets, in the shared buffer of runs, of those that it inherits from. */
  runsFrom: usize;
  runsTo: usize;
  /** No run of this length or more is missing there. */
  shortest: i32;
}

const REGION: usize = offsetof<Region>();
/** A stack. It is empty between calls, and is kept to save allocating it for each small text. */
const waiting = Buffer.create(32 * REGION);
/** The region being matched, and the part of it that is searched. */
const current = changetype<Region>(memory.data(offsetof<Region>(), 4));
const searched = changetype<Block>(memory.data(offsetof<Block>(), 4));

/** Adds a region that inherits the runs of `current`, unless one of its sides is empty. */
function addRegion(leftStart: i32, leftEnd: i32, rightStart: i32, rightEnd: i32): void {
  if (leftStart == leftEnd || rightStart == rightEnd) return;
  const region = changetype<Region>(waiting.extend(REGION));
  region.set(leftStart, leftEnd, rightStart, rightEnd);
  region.runsFrom = current.runsFrom;
  region.runsTo = current.runsTo;
  region.shortest = current.shortest;
}

/** Gives `current` runs of its own, in the place of those that finished regions have left in the buffer. */
function gatherRuns(texts: Comparison, runs: Buffer): void {
  runs.length = current.runsTo;
  inheritRuns(texts, searched, runs, current.runsFrom, current.runsTo, current.shortest);
  current.runsFrom = current.runsTo;
  if (runs.length == current.runsFrom) current.shortest = findLongRuns(texts, searched, runs);
  current.runsTo = runs.length;
}

/** Rules 1 to 3. Each match's length and first right line go into the two tables, at its first left line. */
function matchRegions(texts: Comparison, leftCount: i32, rightCount: i32, lengths: usize, rightStarts: usize): void {
  const runs = Buffer.create(1 << 10);
  current.runsFrom = 0;
  current.runsTo = 0;
  addRegion(0, leftCount, 0, rightCount);
  while (waiting.length) {
    waiting.length -= REGION;
    memory.copy(changetype<usize>(current), waiting.start + waiting.length, REGION);
    let left = current.leftStart;
    let right = current.rightStart;
    searched.set(max(left, current.leftEnd - SEARCHED_LINES), current.leftEnd, right, current.rightEnd);
    gatherRuns(texts, runs);
    if (current.runsFrom < current.runsTo) {
      const winner = chooseRun(searched, runs.start + current.runsFrom, runs.start + current.runsTo);
      left = winner.row + 1 - winner.length;
      right = winner.column + 1 - winner.length;
    }
    const length = texts.equalFrom(left, right, min(current.leftEnd - left, current.rightEnd - right));
    if (!length) continue;
    setWord(lengths, left, length);
    setWord(rightStarts, left, right);
    // Lines that were not searched may hold longer runs, so a partial search leaves nothing to inherit.
    if (searched.leftStart > current.leftStart) current.runsTo = current.runsFrom;
    addRegion(current.leftStart, left, current.rightStart, right);
    addRegion(left + length, current.leftEnd, right + length, current.rightEnd);
  }
  runs.free();
}

/** Appends a match, less the lines that the one above takes from it by rule 4. */
function addMatch(texts: Comparison, matches: Buffer, left: i32, right: i32, length: i32): void {
  let taken = 0;
  if (matches.length) {
    const upper = changetype<Block>(matches.start + matches.length - offsetof<Block>());
    if (upper.leftEnd == left || upper.rightEnd == right)
      taken = texts.equalFrom(upper.leftEnd, upper.rightEnd, length);
    upper.leftEnd += taken;
    upper.rightEnd += taken;
  }
  changetype<Block>(matches.extend(offsetof<Block>())).set(left + taken, left + length, right + taken, right + length);
}

/** Fills `matches` with `Block` records in order, closed by an empty one at the end of both texts. */
export function findMatches(left: Lines, right: Lines, matches: Buffer): void {
  const texts = Comparison.create(left, right);
  const lengths = allocateZeroed(left.count * 8);
  const rightStarts = lengths + left.count * 4;
  matchRegions(texts, left.count, right.count, lengths, rightStarts);
  for (let line = 0; line < left.count;) {
    const length = wordAt(lengths, line);
    if (length) addMatch(texts, matches, line, wordAt(rightStarts, line), length);
    line += max(length, 1);
  }
  addMatch(texts, matches, left.count, right.count, 0);
  release(lengths);
  texts.free();
}

/** The result is what `findMatches` gives. */
export function matchLines(leftText: usize, leftLength: usize, rightText: usize, rightLength: usize): void {
  const left = Lines.split(leftText, leftLength);
  const right = Lines.split(rightText, rightLength);
  findMatches(left, right, newResult(256));
  left.free();
  right.free();
}
