/** Suggests names for a mistyped one, by Ratcliff and Obershelp's measure of similarity. */
import type { ByteString } from './types';

const CLOSE_ENOUGH = 0.6;

/** Counts the characters of the longest common substring, then does the same to its left and to its right. */
function sharedLength(left: string, right: string): number {
  let best = { left: 0, right: 0, length: 0 };
  for (let leftAt = 0; leftAt < left.length; leftAt++) {
    for (let rightAt = 0; rightAt < right.length; rightAt++) {
      let length = 0;
      while (leftAt + length < left.length && left[leftAt + length] === right[rightAt + length]) length++;
      if (length > best.length) best = { left: leftAt, right: rightAt, length };
    }
  }
  if (!best.length) return 0;
  const before = sharedLength(left.slice(0, best.left), right.slice(0, best.right));
  return (
    before + best.length + sharedLength(left.slice(best.left + best.length), right.slice(best.right + best.length))
  );
}

/** A "did you mean" hint, if any of the names is close to the word. */
export function suggest(word: ByteString, names: Iterable<ByteString>): ByteString | undefined {
  const isClose = (name: string) => (2 * sharedLength(word, name)) / (word.length + name.length) > CLOSE_ENOUGH;
  const close = [...new Set(names)].filter(isClose).sort();
  if (!close.length) return undefined;
  return close.length === 1 ? `did you mean ${close[0]}?` : `did you mean one of ${close.join(', ')}?`;
}
