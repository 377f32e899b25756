import { splitAtNewlines } from '../base/strings';
import type { ByteString } from '../base/types';
import type { Hunk } from './hunks';

export interface HunkOutcome {
  /** From 0: where the hunk went, or where it should have. */
  line: number;
  /** How many lines of context were ignored at each end. Missing if the hunk was rejected. */
  fuzz?: number;
  /** How far from its own line numbers it went. */
  offset: number;
  /** Whether it had to be searched for. */
  wasSought: boolean;
}

/** A hunk's two sides, with up to `fuzz` lines of context dropped from its start, and from its end too unless `startOnly`. */
function sidesOf({ lines, oldStart, oldCount }: Hunk, fuzz: number, startOnly: boolean) {
  const isChange = (line: ByteString) => line[0] !== ' ';
  const head = Math.min(fuzz, Math.max(lines.findIndex(isChange), 0));
  const tail = startOnly ? 0 : Math.min(fuzz, lines.length - 1 - lines.findLastIndex(isChange));
  const side = (without: string) =>
    lines
      .slice(head, lines.length - tail)
      .filter((line) => line[0] !== without)
      .map((line) => line.slice(1));
  return { before: side('+'), after: side('-'), start: oldStart + head - Number(oldCount > 0 && oldStart + head > 0) };
}

/** A hunk that does not fit at its line is tried at the nearest place where it does, then with less and less context. */
export function applyHunks(
  text: ByteString,
  hunks: readonly Hunk[],
  mostFuzz: number,
): { text: ByteString; outcomes: HunkOutcome[] } {
  let lines = splitAtNewlines(text);
  let [growth, drift] = [0, 0];
  const fits = (before: ByteString[], at: number) =>
    at >= 0 && at + before.length <= lines.length && before.every((line, index) => lines[at + index] === line);
  const replace = ({ before, after }: ReturnType<typeof sidesOf>, at: number) => {
    lines = [...lines.slice(0, at), ...after, ...lines.slice(at + before.length)];
    growth += after.length - before.length;
  };
  const apply = (hunk: Hunk): HunkOutcome => {
    const exact = sidesOf(hunk, 0, false);
    const expected = exact.start + growth;
    if (!drift && fits(exact.before, expected)) {
      replace(exact, expected);
      return { line: expected, fuzz: 0, offset: 0, wasSought: false };
    }
    for (let fuzz = 0; fuzz <= mostFuzz; fuzz++) {
      for (const sides of [sidesOf(hunk, fuzz, true), sidesOf(hunk, fuzz, false)]) {
        const near = Math.min(sides.start + growth + drift, lines.length);
        const places = sides.before.length ? [...lines.keys()].filter((at) => fits(sides.before, at)) : [near];
        const [line] = places.sort((left, right) => Math.abs(left - near) - Math.abs(right - near));
        if (line === undefined) continue;
        replace(sides, line);
        drift = line - expected;
        return { line, fuzz, offset: drift - fuzz, wasSought: true };
      }
    }
    return { line: expected, offset: 0, wasSought: true };
  };
  const outcomes = hunks.map(apply);
  return { text: lines.join(''), outcomes };
}
