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

/** For each line, the step that brought it and its number there. */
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

/** Gives each line that a step changed to the nearest line of a parent, marked by a negative number. */
function creditToParents({ parents }: Step, number: number, matches: DiffBlock[][], { steps, lines }: Credits): void {
  // Blocks in which every line has a counterpart go first, and of those the second parent's.
  for (const needsCounterparts of [true, false]) {
    parents.toReversed().forEach(({ result }, index) => {
      for (const { leftStart, leftEnd, rightStart, rightEnd } of matches.at(-1 - index)!) {
        if (needsCounterparts && leftEnd - leftStart < rightEnd - rightStart) continue;
        for (let line = rightStart; line < rightEnd; line++) {
          const nearest = Math.min(leftStart + line - rightStart, leftEnd - 1);
          if (steps[line] !== number || !result!.steps.length) continue;
          steps[line] = result!.steps.at(nearest)!;
          lines[line] = -Math.abs(result!.lines.at(nearest)!);
        }
      }
    });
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
  order.forEach((step, number) => {
    const { version } = step;
    const matches = step.parents.map((parent) => diffBlocks(borrowData(parent.version), borrowData(version), options));
    const count =
      matches[0] && !options.ignoreAllSpace ? matches[0].at(-1)!.rightEnd : new Lines(borrowData(version)).count;
    const recycled = spare.pop();
    const memory = recycled && recycled.byteLength >= count * 8 ? recycled : new ArrayBuffer(count * 10);
    const [steps, lines] = [new Int32Array(memory, 0, count), new Int32Array(memory, count * 4, count)];
    for (const { kind, rightStart, rightEnd } of matches[0] && !options.ignoreAllSpace
      ? matches[0]
      : [{ kind: 'changed', rightStart: 0, rightEnd: count }]) {
      if (kind === 'same') continue;
      steps.fill(number, rightStart, rightEnd);
      for (let line = rightStart; line < rightEnd; line++) lines[line] = line + 1;
    }
    for (const [index, parent] of step.parents.entries()) {
      const inherited = parent.result!;
      for (const { kind, leftStart, leftEnd, rightStart } of matches[index]!) {
        if (kind !== 'same') continue;
        steps.set(inherited.steps.subarray(leftStart, leftEnd), rightStart);
        lines.set(inherited.lines.subarray(leftStart, leftEnd), rightStart);
      }
    }
    if (isSkipped?.(step.version.rev)) creditToParents(step, number, matches, { steps, lines });
    for (const parent of step.parents) {
      if (--parent.uses) continue;
      spare.push(parent.result!.steps.buffer);
      parent.result = undefined;
    }
    step.result = { steps, lines };
  });
  const { steps, lines } = order.at(-1)!.result!;
  return splitAtNewlines(toByteString(borrowData(file))).map((line, index) => ({
    text: line,
    version: order[steps[index]!]!.version,
    line: Math.abs(lines[index]!),
    isGuess: lines[index]! < 0,
  }));
}
