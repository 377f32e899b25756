/** Merges two versions of a text, given the one that both came from. */
import { type Bytes, toBytes, toByteString } from '../../foundation/base/bytes';
import { splitAtNewlines } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import { matchLines } from '../../foundation/kernel/texts';

interface Conflict {
  base: ByteString[];
  local: ByteString[];
  other: ByteString[];
}

/** What becomes of a conflict: one of three kinds of markers, both sides in a row, or one side. */
export type ConflictStyle = 'merge' | 'merge3' | 'mergediff' | 'union' | 'local' | 'other';

export interface Sides<Value> {
  local: Value;
  other: Value;
  base: Value;
}

const isSame = (left: ByteString[], right: ByteString[]) =>
  left.length === right.length && left.every((line, index) => line === right[index]);

/** Runs of the base that both sides kept: where each starts in the three texts, and its length. */
function keptByBoth({ base, local, other }: Sides<Bytes>): (Sides<number> & { length: number })[] {
  const [localRuns, otherRuns] = [matchLines(base, local), matchLines(base, other)];
  const kept = [];
  for (let [localAt, otherAt] = [0, 0]; localAt < localRuns.length && otherAt < otherRuns.length;) {
    const [mine, theirs] = [localRuns[localAt]!, otherRuns[otherAt]!];
    const start = Math.max(mine.leftStart, theirs.leftStart);
    const length = Math.min(mine.leftEnd, theirs.leftEnd) - start;
    if (length > 0)
      kept.push({
        base: start,
        local: mine.rightStart + start - mine.leftStart,
        other: theirs.rightStart + start - theirs.leftStart,
        length,
      });
    if (mine.leftEnd < theirs.leftEnd) localAt++;
    else otherAt++;
  }
  const [localEnd, otherEnd] = [localRuns.at(-1)!, otherRuns.at(-1)!];
  return [...kept, { base: localEnd.leftEnd, local: localEnd.rightEnd, other: otherEnd.rightEnd, length: 0 }];
}

function* regions(texts: Sides<Bytes>): Generator<ByteString[] | Conflict> {
  const [baseLines, localLines, otherLines] = [texts.base, texts.local, texts.other].map((text) =>
    splitAtNewlines(toByteString(text)),
  );
  let done = { base: 0, local: 0, other: 0 };
  for (const next of keptByBoth(texts)) {
    const [base, local, other] = [
      baseLines!.slice(done.base, next.base),
      localLines!.slice(done.local, next.local),
      otherLines!.slice(done.other, next.other),
    ];
    if (isSame(local, other) || isSame(other, base)) yield local;
    else yield isSame(local, base) ? other : { base, local, other };
    done = { base: next.base + next.length, local: next.local + next.length, other: next.other + next.length };
    yield baseLines!.slice(next.base, done.base);
  }
}

function sharedLines(left: ByteString[], right: ByteString[], fromEnd: boolean): number {
  const at = (lines: ByteString[], count: number) => lines[fromEnd ? lines.length - 1 - count : count];
  let count = 0;
  while (count < Math.min(left.length, right.length) && at(left, count) === at(right, count)) count++;
  return count;
}

function asDiff(base: ByteString[], side: ByteString[]): { lines: ByteString[]; shared: number } {
  const bytes = (lines: ByteString[]) => toBytes(lines.join(''));
  const diff = { lines: [] as ByteString[], shared: 0 };
  let [baseAt, sideAt] = [0, 0];
  for (const { leftStart, leftEnd, rightStart, rightEnd } of matchLines(bytes(base), bytes(side))) {
    const marked = (sign: string, lines: ByteString[]) => lines.map((line) => sign + line);
    diff.lines.push(
      ...marked('-', base.slice(baseAt, leftStart)),
      ...marked('+', side.slice(sideAt, rightStart)),
      ...marked(' ', base.slice(leftStart, leftEnd)),
    );
    diff.shared += leftEnd - leftStart;
    [baseAt, sideAt] = [leftEnd, rightEnd];
  }
  return diff;
}

function markConflict(
  { base, local, other }: Conflict,
  style: ConflictStyle,
  labels: Sides<ByteString>,
  newline: string,
): ByteString[] {
  const marker = (sign: string, label = '') => sign.repeat(7) + (label && ` ${label}`) + newline;
  if (style === 'merge3')
    return [
      marker('<', labels.local),
      ...local,
      marker('|', labels.base),
      ...base,
      marker('='),
      ...other,
      marker('>', labels.other),
    ];
  if (style === 'mergediff') {
    const [mine, theirs] = [asDiff(base, local), asDiff(base, other)];
    const whole = (label: ByteString, lines: ByteString[]) => [marker('=', label), ...lines];
    const changed = (label: ByteString, lines: ByteString[]) => [
      marker('-', labels.base),
      marker('+', label),
      ...lines,
    ];
    const body =
      mine.shared < theirs.shared
        ? [...whole(labels.local, local), ...changed(labels.other, theirs.lines)]
        : [...changed(labels.local, mine.lines), ...whole(labels.other, other)];
    return [marker('<'), ...body, marker('>')];
  }
  // Lines that both sides agree on go outside the markers.
  const head = sharedLines(local, other, false);
  const tail = sharedLines(local.slice(head), other.slice(head), true);
  const middle = (lines: ByteString[]) => lines.slice(head, lines.length - tail);
  return [
    ...local.slice(0, head),
    marker('<', labels.local),
    ...middle(local),
    marker('='),
    ...middle(other),
    marker('>', labels.other),
    ...local.slice(local.length - tail),
  ];
}

export function mergeTexts(
  texts: Sides<Bytes>,
  style: ConflictStyle,
  labels: Sides<ByteString>,
): { text: ByteString; hasConflicts: boolean } {
  const firstLine = toByteString(texts.local.subarray(0, texts.local.indexOf(10) + 1 || undefined));
  const newline = /\r\n?$/.exec(firstLine)?.[0] ?? '\n';
  const result = { text: '', hasConflicts: false };
  for (const region of regions(texts)) {
    if (Array.isArray(region)) result.text += region.join('');
    else if (style === 'union') result.text += region.local.join('') + region.other.join('');
    else if (style === 'local' || style === 'other') result.text += region[style].join('');
    else {
      result.text += markConflict(region, style, labels, newline).join('');
      result.hasConflicts = true;
    }
  }
  return result;
}
