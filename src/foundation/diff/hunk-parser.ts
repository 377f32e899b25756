/** Reads one hunk of a unified or a context diff. `number` is its place in its file's patch, for messages. */
import { HgError } from '../base/errors';
import type { ByteString } from '../base/types';
import type { Hunk } from './hunks';
import type { PatchLines } from './patch-lines';

const UNIFIED_HEADER = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@([^\n]*)/;

/** A context diff shows a hunk's old lines and then its new ones, each after a sign and a space. */
const OLD_SIDE = { header: /^\*\*\* (\d+)(,\d+)? \*\*\*/, line: /^[-! ] / };
const NEW_SIDE = { header: /^--- (\d+)(,\d+)? ---/, line: /^[+! ] / };

/** Mail programs drop the space of an empty context line. Any other unknown sign counts as a space too. */
function withValidSign(line: ByteString): ByteString {
  if (line[0] === '-' || line[0] === '+') return line;
  return line === '\n' || line === '\r\n' ? ` ${line}` : ` ${line.slice(1)}`;
}

export function readUnifiedHunk(input: PatchLines, number: number): Hunk {
  const [, oldStart, oldCount = '1', newStart, newCount = '1', heading = ''] = UNIFIED_HEADER.exec(input.take()) ?? [];
  if (!oldStart)
    throw new HgError('INPUT', `bad hunk #${number}`, 'check that whitespace in the patch has not been mangled');
  const hunk: Hunk = {
    oldStart: Number(oldStart),
    oldCount: Number(oldCount),
    newStart: Number(newStart),
    newCount: Number(newCount),
    heading,
    lines: [],
  };
  let oldLeft = hunk.oldCount;
  let newLeft = hunk.newCount;
  while (oldLeft > 0 || newLeft > 0) {
    if (!input.peek()) throw new HgError('INPUT', `bad hunk #${number}: incomplete hunk`);
    const line = withValidSign(input.takeContent());
    hunk.lines.push(line);
    if (line[0] !== '+') oldLeft--;
    if (line[0] !== '-') newLeft--;
    if (oldLeft < 0 || newLeft < 0)
      throw new HgError('INPUT', `bad hunk #${number}: its lines do not match its header`);
  }
  return hunk;
}

function readSide(input: PatchLines, side: typeof OLD_SIDE, number: number): { start: number; lines: ByteString[] } {
  const [, start] = side.header.exec(input.take()) ?? [];
  if (!start) throw new HgError('INPUT', `bad hunk #${number}`);
  const lines: ByteString[] = [];
  while (side.line.test(input.peek())) lines.push(input.takeContent());
  return { start: Number(start), lines };
}

/** Joins both sides into unified lines, and empties them. A side without changes may have no lines at all. */
function unify(oldLines: ByteString[], newLines: ByteString[]): ByteString[] {
  const lines: ByteString[] = [];
  const moveChanges = (side: ByteString[], sign: string) => {
    while (side.length && side[0]![0] !== ' ') lines.push(sign + side.shift()!.slice(2));
  };
  while (oldLines.length || newLines.length) {
    moveChanges(oldLines, '-');
    moveChanges(newLines, '+');
    const oldContext = oldLines.shift();
    const newContext = newLines.shift();
    const context = oldContext ?? newContext;
    if (context) lines.push(context.slice(1));
  }
  return lines;
}

export function readContextHunk(input: PatchLines, number: number): Hunk {
  input.skip();
  const before = readSide(input, OLD_SIDE, number);
  const after = readSide(input, NEW_SIDE, number);
  const lines = unify(before.lines, after.lines);
  return {
    oldStart: before.start,
    oldCount: lines.filter((line) => line[0] !== '+').length,
    newStart: after.start,
    newCount: lines.filter((line) => line[0] !== '-').length,
    heading: '',
    lines,
  };
}
