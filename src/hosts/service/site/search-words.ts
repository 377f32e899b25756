import type { Text } from '../../../foundation/base/types';

/** Only ASCII spaces part words, as in the engine's search. So a word that is searched for lies within one of these. */
export function searchWords(text: Text): Text[] {
  return text
    .toLowerCase()
    .split(/[\t-\r ]+/)
    .filter(Boolean);
}
