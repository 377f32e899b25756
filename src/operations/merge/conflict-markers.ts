/** Writes a conflict between markers. */
import { toBytes } from '../../foundation/base/bytes';
import { splitAtNewlines } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import { diffBlocks } from '../../foundation/diff/blocks';

export interface Sides<Value> {
  local: Value;
  other: Value;
  base: Value;
}

/** `merge` shows both sides, `merge3` the base too, and `mergediff` shows one side as a diff from the base. */
export type MarkerStyle = 'merge' | 'merge3' | 'mergediff';

const MARKER_LENGTH = 7;

function countEqualLines(left: ByteString[], right: ByteString[]): number {
  const firstDifferent = left.findIndex((line, index) => line !== right[index]);
  return firstDifferent < 0 ? left.length : firstDifferent;
}

/** A side as a diff with all its context, and how many lines of the base it keeps. */
function asDiff(base: ByteString, side: ByteString): { text: ByteString; kept: number } {
  const baseLines = splitAtNewlines(base);
  const sideLines = splitAtNewlines(side);
  const signed = (sign: string, lines: ByteString[]) => lines.map((line) => sign + line).join('');
  let text = '';
  let kept = 0;
  for (const { kind, leftStart, leftEnd, rightStart, rightEnd } of diffBlocks(toBytes(base), toBytes(side))) {
    const oldLines = baseLines.slice(leftStart, leftEnd);
    if (kind === 'same') {
      text += signed(' ', oldLines);
      kept += oldLines.length;
    } else {
      text += signed('-', oldLines) + signed('+', sideLines.slice(rightStart, rightEnd));
    }
  }
  return { text, kept };
}

export class ConflictWriter {
  constructor(
    private readonly labels: Sides<ByteString>,
    private readonly lineEnd: ByteString,
  ) {}

  private marker(sign: string, side?: keyof Sides<unknown>): ByteString {
    const label = side && this.labels[side];
    return sign.repeat(MARKER_LENGTH) + (label ? ` ${label}` : '') + this.lineEnd;
  }

  private enclose(local: ByteString, other: ByteString, between = ''): ByteString {
    return this.marker('<', 'local') + local + between + this.marker('=') + other + this.marker('>', 'other');
  }

  /** Lines that both sides start or end with go outside the markers. */
  private withoutBase(conflict: Sides<ByteString>): ByteString {
    const local = splitAtNewlines(conflict.local);
    const other = splitAtNewlines(conflict.other);
    const head = countEqualLines(local, other);
    const tail = countEqualLines(local.slice(head).reverse(), other.slice(head).reverse());
    const disputed = (lines: ByteString[]) => lines.slice(head, lines.length - tail).join('');
    const above = local.slice(0, head).join('');
    const below = local.slice(local.length - tail).join('');
    return above + this.enclose(disputed(local), disputed(other)) + below;
  }

  /** The side that keeps more of the base is the diff, or the local one if they keep as much. */
  private withDiff(conflict: Sides<ByteString>): ByteString {
    const diffs = { local: asDiff(conflict.base, conflict.local), other: asDiff(conflict.base, conflict.other) };
    const diffSide = diffs.other.kept > diffs.local.kept ? 'other' : 'local';
    const section = (side: 'local' | 'other') =>
      side === diffSide
        ? this.marker('-', 'base') + this.marker('+', side) + diffs[side].text
        : this.marker('=', side) + conflict[side];
    return this.marker('<') + section('local') + section('other') + this.marker('>');
  }

  write(conflict: Sides<ByteString>, style: MarkerStyle): ByteString {
    if (style === 'merge') return this.withoutBase(conflict);
    if (style === 'mergediff') return this.withDiff(conflict);
    return this.enclose(conflict.local, conflict.other, this.marker('|', 'base') + conflict.base);
  }
}
