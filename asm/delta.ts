/**
 * A delta is a run of hunks: `start`, `end` and `length` as big-endian u32, then `length` bytes that
 * replace `base[start, end)`. Hunks are sorted and never overlap.
 *
 * Here a delta becomes a recipe: the pieces that make its result, each a range of the base or of the delta itself.
 * Recipes compose into one, so a chain of any length copies the text once.
 */
import { Buffer, MAX_BLOCK, readU32, setWord, wordAt } from './memory';

export const HUNK_END: usize = 4;
export const HUNK_LENGTH: usize = 8;
export const HUNK_HEADER: usize = 12;

@unmanaged
class Piece {
  /** An address if `isLiteral`, else an offset into the base. */
  source: u32;
  length: u32;
  isLiteral: u32;
}

const PIECE: usize = offsetof<Piece>();

function addPiece(recipe: Buffer, source: u32, length: u32, isLiteral: u32): void {
  if (!length) return;
  const piece = changetype<Piece>(recipe.extend(PIECE));
  piece.source = source;
  piece.length = length;
  piece.isLiteral = isLiteral;
}

/** Appends a delta's pieces to `recipe`. Returns the length of its result, or -1 if it does not fit the base. */
export function parseDelta(delta: usize, length: usize, baseLength: u32, recipe: Buffer): i32 {
  const deltaEnd = delta + length;
  let copied: u32 = 0;
  let size: u64 = baseLength;
  while (delta < deltaEnd) {
    if (deltaEnd - delta < HUNK_HEADER) return -1;
    const start = readU32(delta);
    const end = readU32(delta + HUNK_END);
    const inserted = readU32(delta + HUNK_LENGTH);
    delta += HUNK_HEADER;
    if (start < copied || end < start || end > baseLength || <usize>inserted > deltaEnd - delta) return -1;
    addPiece(recipe, copied, start - copied, 0);
    addPiece(recipe, <u32>delta, inserted, 1);
    size = size + inserted - (end - start);
    copied = end;
    delta += inserted;
  }
  addPiece(recipe, copied, baseLength - copied, 0);
  return size > <u64>MAX_BLOCK ? -1 : <i32>size;
}

/** The recipe that does `first` and then `second`. Both are freed. */
function compose(first: Buffer, second: Buffer): Buffer {
  const combined = Buffer.create(first.length + second.length);
  // Ranges of the base only move forward, so one pass over `first` serves all of `second`.
  let cursor = first.start;
  let cursorOffset: u32 = 0;
  for (let at = second.start; at < second.start + second.length; at += PIECE) {
    const piece = changetype<Piece>(at);
    if (piece.isLiteral) {
      addPiece(combined, piece.source, piece.length, 1);
      continue;
    }
    const end = piece.source + piece.length;
    for (let offset = piece.source; offset < end;) {
      const earlier = changetype<Piece>(cursor);
      const earlierEnd = cursorOffset + earlier.length;
      if (earlierEnd <= offset) {
        cursorOffset = earlierEnd;
        cursor += PIECE;
        continue;
      }
      const length = min(end, earlierEnd) - offset;
      addPiece(combined, earlier.source + offset - cursorOffset, length, earlier.isLiteral);
      offset += length;
    }
  }
  first.free();
  second.free();
  return combined;
}

/**
 * Uses up an array of recipes to make the one that does them all. Neighbours are joined in rounds, so that a piece is
 * copied once for each round and not once for each delta.
 */
export function composeAll(recipes: usize, count: i32): Buffer {
  for (let distance = 1; distance < count; distance *= 2) {
    for (let index = 0; index + distance < count; index += 2 * distance) {
      const first = changetype<Buffer>(wordAt(recipes, index));
      const second = changetype<Buffer>(wordAt(recipes, index + distance));
      setWord(recipes, index, changetype<i32>(compose(first, second)));
    }
  }
  return changetype<Buffer>(wordAt(recipes, 0));
}

export function applyRecipe(recipe: Buffer, base: usize, target: usize): void {
  for (let at = recipe.start; at < recipe.start + recipe.length; at += PIECE) {
    const piece = changetype<Piece>(at);
    memory.copy(target, piece.isLiteral ? <usize>piece.source : base + piece.source, piece.length);
    target += piece.length;
  }
}
