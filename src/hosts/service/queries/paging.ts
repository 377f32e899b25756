import { HgError } from '../../../foundation/base/errors';
import type { Page, Paging, SearchStep } from './query-types';

export const USUAL_PAGE = 100;

export function checkCount(name: string, value: number): void {
  if (value < 0 || !(Number.isInteger(value) || value === Infinity))
    throw new HgError('INPUT', `${name} must be a whole number from 0 up, not ${value}`);
}

export function pageOf<Row, Item>(
  rows: readonly Row[],
  { offset = 0, limit }: Paging,
  usualLimit: number,
  describe: (row: Row) => Item,
): Page<Item> {
  checkCount('offset', offset);
  checkCount('limit', limit ?? 0);
  return { items: rows.slice(offset, offset + (limit ?? usualLimit)).map(describe), total: rows.length };
}

/** A search's cursor is the count of the things that have been searched. */
export function positionAfter(done: number, count: number): Pick<SearchStep<never>, 'next' | 'progress'> {
  return done < count ? { next: done, progress: done / count } : { progress: 1 };
}
