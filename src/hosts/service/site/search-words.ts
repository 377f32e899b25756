/** The text that a search of changesets reads. */
import type { Text } from '../../../foundation/base/types';

/** Only ASCII spaces part words, as in the engine's search. So a word that is searched for lies within one of these. */
export function searchWords(text: Text): Text[] {
  return text
    .toLowerCase()
    .split(/[\t-\r ]+/)
    .filter(Boolean);
}

const ZERO = '0'.charCodeAt(0);
const LONGEST_SHARED = 75;

/**
 * Sorted paths share their starts, which deflate pays for each time. So each path after the first is a newline, a
 * character that counts what it shares with the one before, and its rest.
 */
export function packNames(names: Text[]): Text {
  const packed = names.map((name, at) => {
    const earlier = names[at - 1];
    if (earlier === undefined) return name;
    let shared = 0;
    while (shared < Math.min(name.length, LONGEST_SHARED) && name[shared] === earlier[shared]) shared++;
    return String.fromCharCode(ZERO + shared) + name.slice(shared);
  });
  return packed.join('\n');
}

export function unpackNames(packed: Text): Text[] {
  const [first, ...rests] = packed.split('\n');
  const names = [first!];
  for (const rest of rests) names.push(names.at(-1)!.slice(0, rest.charCodeAt(0) - ZERO) + rest.slice(1));
  return names;
}
