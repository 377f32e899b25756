/**
 * A delta is a run of hunks: `start`, `end` and `length` as big-endian u32, then `length` bytes that
 * replace `base[start, end)`. Hunks are sorted and never overlap.
 *
 * Here a delta becomes a recipe: the pieces that make its result, each a range of the base or of the delta itself.
 * Recipes fold into one, so a chain of any length copies the text once.
 */
import { Buffer, MAX_BLOCK, readU32 } from './memory';

@unmanaged
class Piece {
  /** An address if `isLiteral`, else an offset into the base. */
  source: u32;
  length: u32;
  isLiteral: u32;
}

const PIECE: usize = 12;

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
    if (deltaEnd - delta < 12) return -1;
    const start = readU32(delta);
    const end = readU32(delta + 4);
    const inserted = readU32(delta + 8);
    delta += 12;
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

/** Folds `count` recipes, whose addresses are at `recipes`, into one. They are freed. */
export function fold(recipes: usize, count: u32): Buffer {
  if (count == 1) return changetype<Buffer>(load<u32>(recipes));
  const half = count >>> 1;
  return compose(fold(recipes, half), fold(recipes + half * 4, count - half));
}

export function applyRecipe(recipe: Buffer, base: usize, target: usize): void {
  for (let at = recipe.start; at < recipe.start + recipe.length; at += PIECE) {
    const piece = changetype<Piece>(at);
    memory.copy(target, piece.isLiteral ? <usize>piece.source : base + piece.source, piece.length);
    target += piece.length;
  }
}
