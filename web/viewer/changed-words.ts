import { diffWordsWithSpace } from 'diff';
import type { Span } from './code';

const LONGEST_COMPARED = 400;
/** If more of a line than this share differs, marking its words would not help. */
const LARGEST_MARKED_SHARE = 0.8;

/** The words of a line that its partner lacks. None if the two have little in common. */
export function changedWords(text: string, partner: string | undefined): Span[] {
  if (partner === undefined || text.length + partner.length > 2 * LONGEST_COMPARED) return [];
  const spans: Span[] = [];
  let at = 0;
  for (const { value, added } of diffWordsWithSpace(partner, text).filter(({ removed }) => !removed)) {
    if (added) spans.push([at, at + value.length]);
    at += value.length;
  }
  const markedLength = spans.reduce((sum, [start, end]) => sum + end - start, 0);
  return markedLength > text.trim().length * LARGEST_MARKED_SHARE ? [] : spans;
}
