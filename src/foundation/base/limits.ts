/** Limits on the size of input. `docs/reliability.md` lists them. */
import { HgError } from './errors';

const GIGABYTE = 2 ** 30;

export const LONGEST_PATH = 4096;
export const MOST_ENTRIES = 1_000_000;
/** The kernels' allocator hands out nothing larger. */
export const LARGEST_REVISION = 0x3f000000;
/** Packed content may always expand to this size. Beyond it, `LARGEST_RATIO` and `MOST_EXPANDED` apply. */
const ALWAYS_EXPANDED = GIGABYTE;
const LARGEST_RATIO = 200;
const MOST_EXPANDED = 64 * GIGABYTE;

export const overLimit = (what: string) => new HgError('LIMIT', what);

export function checkRevisionSize(size: number): void {
  if (size > LARGEST_REVISION) throw overLimit('a revision is larger than the limit of 1 GB');
}

export function checkPathLength(length: number): void {
  if (length > LONGEST_PATH) throw overLimit(`a path is longer than the limit of ${LONGEST_PATH} bytes`);
}

export function checkExpansion(packed: number, expanded: number): void {
  if (expanded > MOST_EXPANDED) throw overLimit('the content is larger than the limit of 64 GB');
  if (expanded > Math.max(ALWAYS_EXPANDED, packed * LARGEST_RATIO))
    throw overLimit(`the content expands past the limit of 1 GB and ${LARGEST_RATIO} times its packed size`);
}

/** Passes on pieces of content, as long as they stay within the limit for `packed()` bytes. */
export function* withinExpansion<Piece extends Uint8Array>(
  pieces: Iterable<Piece>,
  packed: () => number,
): Generator<Piece> {
  let expanded = 0;
  for (const piece of pieces) {
    expanded += piece.length;
    checkExpansion(packed(), expanded);
    yield piece;
  }
}
