/**
 * The runs of the line diff, as `line-diff.ts` defines them. One search collects a region's longest runs and the
 * runners-up. The smaller regions inside it inherit those, and search again only when they have none left.
 */
import { Comparison } from './line-comparison';
import { Buffer, wordAt } from './memory';

/** A half-open range of lines on each side. */
@unmanaged
export class Block {
  leftStart: i32;
  leftEnd: i32;
  rightStart: i32;
  rightEnd: i32;

  set(leftStart: i32, leftEnd: i32, rightStart: i32, rightEnd: i32): void {
    this.leftStart = leftStart;
    this.leftEnd = leftEnd;
    this.rightStart = rightStart;
    this.rightEnd = rightEnd;
  }
}

@unmanaged
export class Run {
  row: i32;
  column: i32;
  length: i32;
}

const RUN: usize = offsetof<Run>();

function addRun(runs: Buffer, row: i32, column: i32, length: i32): void {
  const run = changetype<Run>(runs.extend(RUN));
  run.row = row;
  run.column = column;
  run.length = length;
}

/** The shortest run that counts as a runner-up. Keeping shorter ones was measured to cost more than it saves. */
function runnerUpLength(longest: i32): i32 {
  return longest - (longest >> 2);
}

/**
 * Returns the length of a runner-up, and appends every run that is at least so long, and maybe shorter ones. Such a
 * run cannot fit between two probes that are this far apart, so only the probed lines are looked up.
 */
export function findLongRuns(texts: Comparison, region: Block, runs: Buffer): i32 {
  const leftEnd = region.leftEnd;
  const rightStart = region.rightStart;
  const rightEnd = region.rightEnd;
  const top = !region.leftStart && texts.isPopular(0) ? 1 : region.leftStart;
  let shortest = 1;
  let lastProbe = top - 1;
  for (let probe = top; probe < leftEnd; probe += shortest) {
    while (probe < leftEnd && texts.isPopular(probe)) probe++;
    if (probe == leftEnd || !texts.isOnRight(probe)) continue;
    const endSlot = texts.endSlot(probe);
    for (let slot = texts.startSlot(probe, rightStart); slot < endSlot; slot++) {
      const place = wordAt(texts.places, slot);
      if (place >= rightEnd) break;
      const above = texts.equalAbove(probe, place, min(probe - max(lastProbe, top), place - rightStart));
      // A run that crosses the last probe was found there.
      if (probe - above == lastProbe) continue;
      let below = texts.equalFrom(probe, place, min(leftEnd - probe, rightEnd - place)) - 1;
      if (above + 1 + below < shortest) continue;
      while (texts.isPopular(probe + below)) below--;
      const length = above + 1 + below;
      if (length >= shortest) addRun(runs, probe + below, place + below, length);
      shortest = max(shortest, runnerUpLength(length));
    }
    lastProbe = probe;
  }
  return shortest;
}

/** Appends what lies inside `region` of each run at the offsets `[from, to)`, unless that is under `shortest` lines. */
export function inheritRuns(
  texts: Comparison,
  region: Block,
  runs: Buffer,
  from: usize,
  to: usize,
  shortest: i32,
): void {
  for (let offset = from; offset < to; offset += RUN) {
    const run = changetype<Run>(runs.start + offset);
    const shift = run.column - run.row;
    const first = max(run.row + 1 - run.length, max(region.leftStart, region.rightStart - shift));
    let last = min(run.row, min(region.leftEnd, region.rightEnd - shift) - 1);
    while (last >= first && texts.isPopular(last)) last--;
    const length = last + 1 - first;
    if (length >= shortest) addRun(runs, last, last + shift, length);
  }
}

function middleOf(start: i32, end: i32): i32 {
  return (start + end - 1) / 2;
}

/** Ranks positions so that the last preferred one is highest, or the first one if none is preferred. */
function rankOf(position: i32, isPreferred: bool): i32 {
  return isPreferred ? position : -1 - position;
}

/** The winner, by rule 2, of the runs at the addresses `[from, to)`. There is at least one. */
export function chooseRun(region: Block, from: usize, to: usize): Run {
  if (from + RUN == to) return changetype<Run>(from);
  const middleRow = middleOf(region.leftStart, region.leftEnd);
  let winner = changetype<Run>(from);
  let bestRank = i32.MIN_VALUE;
  for (let address = from; address < to; address += RUN) {
    const run = changetype<Run>(address);
    if (run.length < winner.length) continue;
    const rank = rankOf(run.row, run.row <= middleRow && run.column > region.rightStart);
    if (run.length == winner.length && rank <= bestRank) continue;
    winner = run;
    bestRank = rank;
  }
  return chooseInRow(region, winner, from, to);
}

/** The winner among the runs that have the row and the length of `sample`. */
function chooseInRow(region: Block, sample: Run, from: usize, to: usize): Run {
  const middleColumn = middleOf(region.rightStart, region.rightEnd);
  const isFirstRow = sample.row == region.leftStart;
  let winner = sample;
  let bestRank = i32.MIN_VALUE;
  for (let address = from; address < to; address += RUN) {
    const run = changetype<Run>(address);
    if (run.row != sample.row || run.length != sample.length) continue;
    const rank = rankOf(run.column, !isFirstRow && run.column <= middleColumn);
    if (rank <= bestRank) continue;
    winner = run;
    bestRank = rank;
  }
  return winner;
}
