/** Finds the version that brought each line of a file, by replaying the file's history from its start. */
import { toByteString } from '../../foundation/base/bytes';
import { splitAtNewlines } from '../../foundation/base/strings';
import type { ByteString, Rev } from '../../foundation/base/types';
import { type DiffBlock, diffBlocks } from '../../foundation/diff/blocks';
import { Lines } from '../../foundation/diff/lines';
import type { WhitespaceOptions } from '../../foundation/diff/options';
import { allParents, borrowData, type FileVersion, type ParentFinder, versionKey } from './file-version';

export interface AnnotatedLine {
  text: ByteString;
  /** The version that brought the line, and its number there, from 1. */
  version: FileVersion;
  line: number;
  /** Whether a skipped changeset changed the line, so that its origin is a guess. */
  isGuess: boolean;
}

/** For each line, the index of the step that brought it and its number there, which is negative for a guess. */
interface Credits {
  steps: Int32Array;
  lines: Int32Array;
}

interface Step {
  version: FileVersion;
  parents: Step[];
  /** How many children still need the result. */
  uses: number;
  result?: Credits;
}

/** Every version in the file's history, each after its parents. */
function planSteps(start: FileVersion, parentsOf: ParentFinder): Step[] {
  const known = new Map<string, Step>();
  const order: Step[] = [];
  const open = (version: FileVersion) => {
    const step: Step = { version, parents: [], uses: 0 };
    known.set(versionKey(version), step);
    return { step, pending: parentsOf(version) };
  };
  for (const stack = [open(start)]; stack.length;) {
    const { step, pending } = stack.at(-1)!;
    const next = pending.shift();
    if (!next) {
      order.push(stack.pop()!.step);
      continue;
    }
    if (!known.has(versionKey(next))) stack.push(open(next));
    const parent = known.get(versionKey(next))!;
    parent.uses++;
    step.parents.push(parent);
  }
  return order;
}

/**
 * For a skipped changeset: moves the lines of the step at `index` to the nearest lines of its parents. Blocks in which
 * every line has a counterpart go first, and of those the second parent's.
 */
function creditToParents({ parents }: Step, index: number, diffs: DiffBlock[][], { steps, lines }: Credits): void {
  const blocks = parents.toReversed().flatMap(({ result }, side) => {
    const inherited = result!;
    return inherited.steps.length ? diffs.at(-1 - side)!.map((block) => ({ ...block, inherited })) : [];
  });
  const covered = blocks.filter((block) => block.leftEnd - block.leftStart >= block.rightEnd - block.rightStart);
  for (const { leftStart, leftEnd, rightStart, rightEnd, inherited } of [...covered, ...blocks]) {
    for (let line = rightStart; line < rightEnd; line++) {
      if (steps[line] !== index) continue;
      const nearest = Math.min(leftStart + line - rightStart, leftEnd - 1);
      steps[line] = inherited.steps.at(nearest)!;
      lines[line] = -Math.abs(inherited.lines.at(nearest)!);
    }
  }
}

function creditToStep({ steps, lines }: Credits, index: number, start: number, end: number): void {
  steps.fill(index, start, end);
  for (let line = start; line < end; line++) lines[line] = line + 1;
}

function inheritCredits({ steps, lines }: Credits, inherited: Credits, diff: DiffBlock[]): void {
  for (const { kind, leftStart, leftEnd, rightStart } of diff) {
    if (kind !== 'same') continue;
    steps.set(inherited.steps.subarray(leftStart, leftEnd), rightStart);
    lines.set(inherited.lines.subarray(leftStart, leftEnd), rightStart);
  }
}

const WORD_SIZE = Int32Array.BYTES_PER_ELEMENT;
/** New memory has room to spare, so that it can be used again for a version that has grown. */
const ROOM_TO_GROW = 1.25;

/** The content is arbitrary. */
function allocateCredits(lineCount: number, spare: ArrayBufferLike | undefined): Credits {
  const needed = 2 * lineCount * WORD_SIZE;
  const memory = spare && spare.byteLength >= needed ? spare : new ArrayBuffer(needed * ROOM_TO_GROW);
  return { steps: new Int32Array(memory, 0, lineCount), lines: new Int32Array(memory, needed / 2, lineCount) };
}

/** Credits the step at `index` with each line that its first parent lacks, or with every line if that diff is not given. */
function ownCredits(
  version: FileVersion,
  index: number,
  firstDiff: DiffBlock[] | undefined,
  spare: ArrayBufferLike | undefined,
): Credits {
  const lineCount = firstDiff ? firstDiff.at(-1)!.rightEnd : new Lines(borrowData(version)).count;
  const credits = allocateCredits(lineCount, spare);
  if (!firstDiff) creditToStep(credits, index, 0, lineCount);
  else {
    for (const { kind, rightStart, rightEnd } of firstDiff)
      if (kind !== 'same') creditToStep(credits, index, rightStart, rightEnd);
  }
  return credits;
}

/** Frees the results that no later step needs, and keeps their memory for use again. */
function releaseParents({ parents }: Step, spare: ArrayBufferLike[]): void {
  for (const parent of parents) {
    parent.uses--;
    if (parent.uses) continue;
    spare.push(parent.result!.steps.buffer);
    parent.result = undefined;
  }
}

/** A line that both parents have is credited through the second. */
export function annotate(
  file: FileVersion,
  parentsOf: ParentFinder = allParents,
  options: WhitespaceOptions = {},
  isSkipped?: (rev: Rev) => boolean,
): AnnotatedLine[] {
  const order = planSteps(file.introduced(), parentsOf);
  const spare: ArrayBufferLike[] = [];
  order.forEach((step, index) => {
    const { version, parents } = step;
    const diffs = parents.map((parent) => diffBlocks(borrowData(parent.version), borrowData(version), options));
    // With all white space ignored, a diff need not account for every line.
    const credits = ownCredits(version, index, options.ignoreAllSpace ? undefined : diffs[0], spare.pop());
    parents.forEach((parent, side) => inheritCredits(credits, parent.result!, diffs[side]!));
    if (isSkipped?.(version.rev)) creditToParents(step, index, diffs, credits);
    releaseParents(step, spare);
    step.result = credits;
  });
  const { steps, lines } = order.at(-1)!.result!;
  return splitAtNewlines(toByteString(borrowData(file))).map((line, index) => ({
    text: line,
    version: order[steps[index]!]!.version,
    line: Math.abs(lines[index]!),
    isGuess: lines[index]! < 0,
  }));
}
