/** Answers what the line diff asks about two texts: which lines are equal, which are popular, and where a line occurs. */
import { classify, Lines, NO_CLASS } from './lines';
import { allocate, allocateZeroed, commonPrefix, commonSuffix, release, setWord, wordAt } from './memory';

function popularityLimit(lineCount: i32): i32 {
  return lineCount < 31000 ? 1000000 / (lineCount + 1) : lineCount / 1000;
}

/** Its two tables follow it, in one block. */
@unmanaged
export class Comparison {
  leftClasses: usize;
  rightClasses: usize;
  /** The right text's line numbers, without popular lines, sorted by class and then by number. */
  places: usize;
  /** For each class, where its lines start in `places`. They end where those of the next class start. */
  firstPlaces: usize;

  static create(left: Lines, right: Lines): Comparison {
    classify(left, right);
    const texts = changetype<Comparison>(allocate(offsetof<Comparison>() + (2 * right.count + 1) * 4));
    texts.leftClasses = left.classes;
    texts.rightClasses = right.classes;
    texts.places = changetype<usize>(texts) + offsetof<Comparison>();
    texts.firstPlaces = texts.places + right.count * 4;
    texts.sortPlaces(right.count);
    return texts;
  }

  /** A counting sort. Each class is filled from its end, which leaves `firstPlaces` at its start. */
  sortPlaces(count: i32): void {
    const classes = this.rightClasses;
    const firstPlaces = this.firstPlaces;
    const limit = popularityLimit(count);
    const sizes = allocateZeroed((count + 1) * 4);
    for (let line = 0; line < count; line++) {
      const lineClass = wordAt(classes, line);
      setWord(sizes, lineClass, wordAt(sizes, lineClass) + 1);
    }
    let total = 0;
    for (let lineClass = 0; lineClass <= count; lineClass++) {
      if (wordAt(sizes, lineClass) <= limit) total += wordAt(sizes, lineClass);
      setWord(firstPlaces, lineClass, total);
    }
    for (let line = count - 1; line >= 0; line--) {
      const lineClass = wordAt(classes, line);
      if (wordAt(sizes, lineClass) > limit) continue;
      const slot = wordAt(firstPlaces, lineClass) - 1;
      setWord(firstPlaces, lineClass, slot);
      setWord(this.places, slot, line);
    }
    release(sizes);
  }

  isOnRight(left: i32): bool {
    return wordAt(this.leftClasses, left) != NO_CLASS;
  }

  isPopular(left: i32): bool {
    return this.isOnRight(left) && wordAt(this.firstPlaces, wordAt(this.leftClasses, left)) == this.endSlot(left);
  }

  /** Where in `places` the copies of a left line start, counting only those from the right line `from` on. */
  startSlot(left: i32, from: i32): i32 {
    let low = wordAt(this.firstPlaces, wordAt(this.leftClasses, left));
    let high = this.endSlot(left);
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (wordAt(this.places, middle) < from) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  endSlot(left: i32): i32 {
    return wordAt(this.firstPlaces, wordAt(this.leftClasses, left) + 1);
  }

  /** How many lines are equal from these two on, up to `limit`. */
  equalFrom(left: i32, right: i32, limit: i32): i32 {
    return <i32>(commonPrefix(this.leftClasses + left * 4, this.rightClasses + right * 4, limit * 4) >>> 2);
  }

  /** How many lines are equal just above these two, up to `limit`. */
  equalAbove(left: i32, right: i32, limit: i32): i32 {
    return <i32>(commonSuffix(this.leftClasses + left * 4, this.rightClasses + right * 4, limit * 4) >>> 2);
  }

  free(): void {
    release(changetype<usize>(this));
  }
}
