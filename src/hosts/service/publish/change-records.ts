import type { Rev } from '../../../foundation/base/types';
import { type ChangeRecord, numberKey } from '../site/format';
import type { PlacedComparison } from './file-walk';
import type { TableWriter } from './table-writer';
import type { Trails } from './trails';

function lengthOfHunks(comparisons: PlacedComparison[]): number {
  const hunks = comparisons.flatMap(([, comparison]) => comparison.hunks ?? []);
  return hunks.reduce((sum, [, , , , body]) => sum + body.length, 0);
}

/** The third walk: joins what the first two found of each changeset, oldest first. */
export class ChangeRecords {
  /**
   * A merge repeats the hunks of others, and may do so many times. So merges together keep no more than all other
   * changesets before them, and the diff of one beyond that is computed when it is read.
   */
  private leftForMerges = 0;

  constructor(
    private readonly trails: Trails,
    private readonly table: TableWriter,
  ) {}

  private affordable(comparisons: PlacedComparison[], isMerge: boolean): PlacedComparison[] {
    const length = lengthOfHunks(comparisons);
    if (isMerge && length > this.leftForMerges)
      return comparisons.map(([position, comparison]) => [position, { ...comparison, hunks: undefined }]);
    this.leftForMerges += isMerge ? -length : length;
    return comparisons;
  }

  add(rev: Rev, record: ChangeRecord, comparisons: PlacedComparison[], isMerge: boolean): void {
    const { trails } = this;
    const ready = new Map(this.affordable(comparisons, isMerge));
    const changed = record.changed?.map(({ before, after, copy }, position) => ({
      before: before && trails.numbered(before),
      after: after && trails.numbered(after),
      copy,
      comparison: ready.get(position),
    }));
    this.table.addJson(numberKey(rev), { ...record, changed });
  }
}
