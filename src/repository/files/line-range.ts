/** Follows a range of lines through a file's history. */
import { HgError } from '../../foundation/base/errors';
import { type DiffBlock, diffBlocks } from '../../foundation/diff/blocks';
import type { WhitespaceOptions } from '../../foundation/diff/options';
import { VersionQueue } from './file-history';
import { type FileVersion, StoredFile } from './file-version';
import { descendants } from '../graph/graph';
import type { Repository } from '../repository';

/** Half-open, from 0. */
export type LineRange = readonly [start: number, end: number];

export interface RangeVersion {
  version: FileVersion;
  range: LineRange;
}

/** A range that starts or ends within a changed block grows to take in all of that block's other side. */
function startOnLeft({ kind, leftStart, rightStart }: DiffBlock, start: number): number {
  return kind === 'same' ? leftStart + start - rightStart : leftStart;
}

function endOnLeft({ kind, leftStart, leftEnd, rightStart }: DiffBlock, end: number): number {
  return kind === 'same' ? leftStart + end - rightStart : leftEnd;
}

/** Where a range of one version lies in another, and whether the two differ in it. */
function mapRange(from: FileVersion, [start, end]: LineRange, to: FileVersion, options: WhitespaceOptions) {
  const blocks = diffBlocks(to.data(), from.data(), options);
  // This matters for an empty range at the edge of an unchanged block.
  const holdsAll = ({ kind, rightStart, rightEnd }: DiffBlock) =>
    kind === 'same' && rightStart <= start && end <= rightEnd;
  const first = blocks.findLast((block) => holdsAll(block) || (block.rightStart <= start && start < block.rightEnd));
  const last = blocks.findLast((block) => holdsAll(block) || (block.rightStart < end && end <= block.rightEnd));
  const range: LineRange | undefined = first && last && [startOnLeft(first, start), endOnLeft(last, end)];
  if (!range || range[0] > range[1]) throw new HgError('INPUT', 'line range exceeds file size');
  const isChanged = blocks.some(
    ({ kind, rightStart, rightEnd }) => kind === 'changed' && start < rightEnd && rightStart < end,
  );
  return { range, isChanged };
}

/** The versions that changed the range, latest first. */
export function* rangeAncestors(
  start: FileVersion,
  range: LineRange,
  options: WhitespaceOptions,
): Generator<RangeVersion> {
  const queue = new VersionQueue<RangeVersion>();
  let current: RangeVersion | undefined = { version: start.introduced(), range };
  while (current) {
    const parents = current.version.parents();
    let isChanged = !parents.length;
    for (const parent of parents) {
      const mapped = mapRange(current.version, current.range, parent, options);
      isChanged ||= mapped.isChanged;
      if (mapped.range[0] < mapped.range[1]) queue.add(parent, { version: parent, range: mapped.range });
    }
    if (isChanged) yield current;
    current = queue.take();
  }
}

/** Stays within one filelog, so it does not follow renames. */
export function* rangeDescendants(
  repo: Repository,
  start: StoredFile,
  range: LineRange,
  options: WhitespaceOptions,
): Generator<RangeVersion> {
  const [latest] = rangeAncestors(start, range, options);
  if (latest?.version.node === start.node) yield latest;
  const { filelog } = start;
  const reached = new Map<number, RangeVersion>([[start.fileRev, { version: start, range }]]);
  for (const fileRev of [...descendants(filelog, [start.fileRev])].slice(1)) {
    const version = new StoredFile(repo, start.path, filelog.index.node(fileRev));
    const parents = filelog.parents(fileRev).flatMap((parent) => reached.get(parent) ?? []);
    const mapped = parents.map((parent) => mapRange(parent.version, parent.range, version, options));
    const joined: LineRange = [
      Math.min(...mapped.map((one) => one.range[0])),
      Math.max(...mapped.map((one) => one.range[1])),
    ];
    reached.set(fileRev, { version, range: joined });
    if (mapped.some(({ isChanged }) => isChanged)) yield { version, range: joined };
  }
}

/** From the numbers that users write: both ends included, from 1. */
export function toLineRange(first: number, last: number): LineRange {
  if (last < first) throw new HgError('PARSE', 'line range must be positive');
  if (first < 1) throw new HgError('PARSE', 'fromline must be strictly positive');
  return [first - 1, last];
}
