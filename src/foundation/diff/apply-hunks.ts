/**
 * Applies a file's hunks, one after the other, at the places that `hg import` chooses.
 *
 * A hunk is an edit: lines to find, and lines to put in their place. It goes to the match that is nearest to where it
 * is expected, or to the earlier of two that are equally near. A hunk that matches nowhere is tried with fuzz, that
 * is, without its outermost context lines. Less fuzz wins over a nearer place.
 */
import { splitAtNewlines } from '../base/strings';
import type { ByteString } from '../base/types';
import type { Hunk } from './hunks';

/** What `hg import` reports of a hunk. Lines count from 0, in the text as the earlier hunks left it. */
export type HunkOutcome =
  | { kind: 'exact' }
  | { kind: 'moved'; line: number; offset: number; fuzz: number }
  | { kind: 'rejected'; line: number };

interface Edit {
  find: ByteString[];
  put: ByteString[];
  fuzz: number;
  /** How many context lines were left out at the hunk's top. */
  skipped: number;
}

/** A call takes only so many arguments. */
const MOST_SPLICED = 10_000;

const isChange = (line: ByteString) => line[0] !== ' ';

/** The edit that a hunk describes, without `top` lines at its start and `bottom` lines at its end. */
function editOf({ lines }: Hunk, fuzz = 0, top = 0, bottom = 0): Edit {
  const edit: Edit = { find: [], put: [], fuzz, skipped: top };
  for (const line of lines.slice(top, lines.length - bottom)) {
    const content = line.slice(1);
    if (line[0] !== '+') edit.find.push(content);
    if (line[0] !== '-') edit.put.push(content);
  }
  return edit;
}

/** The ways to read a hunk, strictest first. At each fuzz, it loses context at its top, and then at both ends. */
function* readingsOf(hunk: Hunk, maxFuzz: number): Generator<Edit> {
  const { lines } = hunk;
  const firstChange = lines.findIndex(isChange);
  const leading = firstChange < 0 ? lines.length : firstChange;
  const trailing = lines.length - 1 - lines.findLastIndex(isChange);
  if (maxFuzz >= 0) yield editOf(hunk);
  for (let fuzz = 1; fuzz <= Math.min(maxFuzz, Math.max(leading, trailing)); fuzz++) {
    const top = Math.min(fuzz, leading);
    yield editOf(hunk, fuzz, top);
    yield editOf(hunk, fuzz, top, Math.min(fuzz, trailing));
  }
}

function matchesAt(lines: ByteString[], wanted: ByteString[], start: number): boolean {
  if (start < 0 || start + wanted.length > lines.length) return false;
  for (let at = 0; at < wanted.length; at++) if (lines[start + at] !== wanted[at]) return false;
  return true;
}

/** Looks outwards from `expected`. */
function nearestMatch(lines: ByteString[], wanted: ByteString[], expected: number): number | undefined {
  const lastStart = lines.length - wanted.length;
  const centre = Math.max(Math.min(expected, lastStart), 0);
  const farthest = Math.max(centre, lastStart - centre);
  for (let distance = 0; distance <= farthest; distance++) {
    if (matchesAt(lines, wanted, centre - distance)) return centre - distance;
    if (matchesAt(lines, wanted, centre + distance)) return centre + distance;
  }
  return undefined;
}

function perform({ find, put }: Edit, lines: ByteString[], start: number): void {
  lines.splice(start, find.length, ...put.slice(0, MOST_SPLICED));
  for (let done = MOST_SPLICED; done < put.length; done += MOST_SPLICED)
    lines.splice(start + done, 0, ...put.slice(done, done + MOST_SPLICED));
}

/** The line, from 0, that a hunk's header names. A hunk without old lines names the line before it. */
function headerLine({ oldStart, oldCount }: Hunk): number {
  return oldCount ? Math.max(oldStart - 1, 0) : oldStart;
}

/** Performs the strictest reading of a hunk that matches anywhere. */
function applyNear(lines: ByteString[], hunk: Hunk, expected: number, maxFuzz: number) {
  for (const edit of readingsOf(hunk, maxFuzz)) {
    const line = nearestMatch(lines, edit.find, expected + edit.skipped);
    if (line === undefined) continue;
    perform(edit, lines, line);
    return { line, edit };
  }
  return undefined;
}

export function applyHunks(
  text: ByteString,
  hunks: Hunk[],
  maxFuzz: number,
): { text: ByteString; outcomes: HunkOutcome[] } {
  const lines = splitAtNewlines(text);
  const originalCount = lines.length;
  // How far from its header's line the last applied hunk was found. The next one is expected to be as far off.
  let drift = 0;
  const outcomes = hunks.map((hunk): HunkOutcome => {
    const stated = headerLine(hunk) + lines.length - originalCount;
    const whole = editOf(hunk);
    if (!drift && matchesAt(lines, whole.find, stated)) {
      perform(whole, lines, stated);
      return { kind: 'exact' };
    }
    const applied = applyNear(lines, hunk, stated + drift, maxFuzz);
    if (!applied) return { kind: 'rejected', line: stated };
    const { line, edit } = applied;
    drift = line - stated;
    return { kind: 'moved', line, offset: drift - edit.fuzz, fuzz: edit.fuzz };
  });
  return { text: lines.join(''), outcomes };
}
