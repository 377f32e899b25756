import { type Bytes, NO_BYTES } from '../../../foundation/base/bytes';
import type { RepoPath } from '../../../foundation/base/types';
import { makeDelta } from '../../../foundation/kernel/texts';
import { metadataLength } from '../../../repository/store/filelog';
import { type Fault, segmentKey, type SegmentLabel, type VersionRecord } from '../site/format';
import { formatFrame } from '../site/frames';
import { type TableWriter, TEXT_SHRINKAGE } from './table-writer';

/** A segment's deltas may weigh as much as its first text, and always this much. */
const ALWAYS_CHEAP_WEIGHT = 24_000;
const MOST_VERSIONS = 1000;

/** A version's text, which starts with its metadata. A censored one has a note in its place. */
export interface VersionText {
  text: Bytes;
  fault?: Fault;
}

export interface NewVersion extends VersionText {
  isBinary: boolean;
}

/** Cuts one file's versions into segments, each of which can be read without the others. */
export class SegmentWriter {
  private first = 0;
  private label: SegmentLabel = [];
  private chunks: Bytes[] = [];
  /** About what each chunk takes once it is compressed. */
  private weights: number[] = [];
  private deltaWeight = 0;

  /** `textOf` lends the text of an earlier version that has no fault. */
  constructor(
    private readonly path: RepoPath,
    private readonly table: TableWriter,
    private readonly textOf: (version: number) => Bytes,
  ) {}

  /** The first parent in this segment, or else the version before. */
  private baseAmong(parents: number[]): number | undefined {
    const { first, label } = this;
    return [...parents, first + label.length - 1].find((version) => version >= first && !label[version - first]!.fault);
  }

  /** Takes the next version. */
  add({ text, fault, isBinary }: NewVersion, parents: number[]): Pick<VersionRecord, 'base' | 'stored'> {
    const shrinkage = isBinary ? 1 : TEXT_SHRINKAGE;
    let base = fault ? undefined : this.baseAmong(parents);
    let chunk = base === undefined ? text : makeDelta(this.textOf(base), text);
    const allowed = Math.max(this.weights[0] ?? 0, ALWAYS_CHEAP_WEIGHT);
    const isFull = this.deltaWeight + chunk.length * shrinkage > allowed || this.chunks.length >= MOST_VERSIONS;
    if (isFull) this.finish();
    if (isFull || chunk.length >= text.length) {
      base = undefined;
      chunk = text;
    }
    if (this.chunks.length) this.deltaWeight += chunk.length * shrinkage;
    this.label.push({ base, fault, skip: metadataLength(fault ? NO_BYTES : text) || undefined });
    this.chunks.push(chunk === text ? text.slice() : chunk);
    this.weights.push(chunk.length * shrinkage);
    return { base, stored: chunk.length };
  }

  finish(): void {
    const { label, chunks } = this;
    if (!chunks.length) return;
    const frame = formatFrame({ label, parts: chunks });
    const shrinkage = Math.max((this.weights[0]! + this.deltaWeight) / frame.length, TEXT_SHRINKAGE);
    this.table.add(segmentKey(this.path, this.first), frame, shrinkage);
    this.first += chunks.length;
    this.label = [];
    this.chunks = [];
    this.weights = [];
    this.deltaWeight = 0;
  }
}
