import type { ByteString } from '../../foundation/base/types';
import { quoteRevset } from './parser';

/** The changesets that only this bookmark leads to, and no other bookmark or head. */
export function bookmarkRevset(name: ByteString): ByteString {
  const own = `bookmark(${quoteRevset(`literal:${name}`)})`;
  return `ancestors(${own}) - ancestors(head() and not ${own}) - ancestors(bookmark() and not ${own})`;
}
