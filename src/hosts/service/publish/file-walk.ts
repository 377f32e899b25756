/** The second walk: through the files in the order of their paths, so that each filelog is read once. */
import { type Bytes, NO_BYTES, toBytes, toByteString } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { ReusedBuffer } from '../../../foundation/base/reused-buffer';
import { type NodeId, NULL_NODE, type RepoPath, type Rev } from '../../../foundation/base/types';
import { diffHunks } from '../../../foundation/diff/hunks';
import { DEFAULT_CONTEXT } from '../../../foundation/diff/options';
import { isBinary } from '../../../foundation/kernel/texts';
import { copySourceIn, type Filelog, fileText, metadataLength } from '../../../repository/store/filelog';
import { hashRevision } from '../../../repository/store/revision-hash';
import { STORED_ELSEWHERE } from '../../../repository/store/revlog';
import {
  ABSENT,
  type Comparison,
  FAULT_MARK,
  type FileHistory,
  type StoredHunk,
  type VersionRecord,
} from '../site/format';
import type { PieceWriter } from './piece-writer';
import { type NewVersion, SegmentWriter, type VersionText } from './segment-writer';
import type { Source } from './source';
import type { Spill } from './spill';
import type { TableWriter } from './table-writer';
import type { FileTrail, Sighting, WantedComparison } from './trails';

/** Longer hunks cost about as much to fetch as the two versions, which the site has anyway. */
const LONGEST_HUNKS = 32_000;

export type PlacedComparison = [position: number, comparison: Comparison];

export interface FileTables {
  histories: TableWriter;
  versions: TableWriter;
  tip: TableWriter;
}

const contentIn = (text: Bytes) => text.subarray(metadataLength(text));

/** Only a version with no first parent can be a copy. */
function sourceOf({ text, fault }: VersionText, p1: number): VersionRecord['source'] {
  const copied = p1 === ABSENT && !fault ? copySourceIn(text) : undefined;
  return copied && [copied.path, copied.node];
}

/** Undefined if they are long. */
function shortHunks(before: Bytes, after: Bytes): StoredHunk[] | undefined {
  if (Math.abs(before.length - after.length) > LONGEST_HUNKS) return undefined;
  const hunks = diffHunks(before, after, { context: DEFAULT_CONTEXT });
  if (hunks.reduce((sum, { body }) => sum + body!.length, 0) > LONGEST_HUNKS) return undefined;
  return hunks.map((hunk) => [hunk.oldStart, hunk.oldCount, hunk.newStart, hunk.newCount, toByteString(hunk.body!)]);
}

/** For content that an extension keeps outside the filelog, this is the text that the hash covers. */
function borrowText(filelog: Filelog, rev: Rev): Bytes {
  const { index } = filelog;
  if (!(index.flags(rev) & STORED_ELSEWHERE)) return filelog.borrow(rev);
  const text = fileText(filelog.content(rev), filelog.copySource(rev));
  if (hashRevision(text, index.node(index.p1(rev)), index.node(index.p2(rev))) !== index.node(rev))
    throw new HgError('CORRUPT', 'its content is stored elsewhere, and is not here');
  return text;
}

export class FileWalk {
  /** The files that have a version which is, or may be, a copy. */
  readonly copies: RepoPath[] = [];
  private readonly current = new ReusedBuffer();

  constructor(
    private readonly source: Source,
    private readonly pieces: PieceWriter,
    private readonly tables: FileTables,
    private readonly comparisons: Spill<PlacedComparison>,
  ) {}

  /** The text is borrowed. */
  private read(path: RepoPath, node: NodeId): VersionText {
    const found = this.source.readable(path, (): VersionText => {
      const filelog = this.source.repo.store.filelog(path);
      const rev = filelog.rev(node);
      return filelog.isCensored(rev)
        ? { text: filelog.readRaw(rev), fault: 'censored' }
        : { text: borrowText(filelog, rev) };
    });
    return found ?? { text: NO_BYTES, fault: 'unreadable' };
  }

  /** The text outlasts other reads, until the next call. */
  private readNew(path: RepoPath, node: NodeId): NewVersion {
    const { text: borrowed, fault } = this.read(path, node);
    const text = this.current.take(borrowed.length);
    text.set(borrowed);
    return { text, fault, isBinary: isBinary(text) };
  }

  private addComparison({ rev, position, before, isRemoval }: WantedComparison, version: NewVersion): void {
    const other = before && !isRemoval ? this.read(before.path, before.node) : { text: NO_BYTES };
    if (other.fault) return;
    const own = contentIn(version.text);
    const earlier = contentIn(other.text);
    const size = Math.max(own.length, earlier.length);
    if (version.isBinary || isBinary(earlier)) return this.comparisons.add(rev, [position, { size, isBinary: true }]);
    const hunks = isRemoval ? shortHunks(own, NO_BYTES) : shortHunks(earlier, own);
    this.comparisons.add(rev, [position, { size, hunks }]);
  }

  private addToTip(path: RepoPath, version: NewVersion): void {
    if (version.fault) this.tables.tip.add(path, toBytes(FAULT_MARK + version.fault));
    else if (!version.isBinary) this.tables.tip.add(path, contentIn(version.text).slice());
  }

  /** Each version that the file needs, after its parents, with the sighting that needs it first. */
  private *versionsOf(path: RepoPath, trail: FileTrail, isKnown: (node: NodeId) => boolean) {
    const open = () => this.source.repo.store.filelog(path);
    for (const [node, sighting] of trail.sightings)
      for (const version of this.source.lineage(path, open, node, isKnown)) yield { ...version, sighting };
  }

  /** `tipNode` is the file's version in the last changeset, if it is there. */
  async add(path: RepoPath, trail: FileTrail, tipNode: NodeId | undefined): Promise<void> {
    const history: FileHistory = [];
    const versions = new Map<NodeId, number>([[NULL_NODE, ABSENT]]);
    const textOf = (version: number) => this.read(path, history[version]!.node).text;
    const segments = new SegmentWriter(path, this.tables.versions, textOf);
    for (const { node, parents, sighting } of this.versionsOf(path, trail, (one) => versions.has(one))) {
      const version = this.readNew(path, node);
      const { fault } = version;
      const own: Sighting | undefined = trail.sightings.get(node);
      const [p1 = ABSENT, p2 = ABSENT] = parents.map((parent) => versions.get(parent)!);
      const chunk = segments.add(version, [p1, p2]);
      versions.set(node, history.length);
      history.push({
        node,
        parents: [p1, p2],
        source: sourceOf(version, p1),
        by: (own ?? sighting).broughtBy.map((rev) => this.source.brief(rev)),
        size: version.text.length,
        ...chunk,
        isBinary: version.isBinary || undefined,
        fault,
      });
      if (node === tipNode) this.addToTip(path, version);
      if (!fault) for (const wanted of own?.comparisons ?? []) this.addComparison(wanted, version);
      await this.pieces.keepUp();
    }
    segments.finish();
    this.tables.histories.addJson(path, history);
    for (const [node, { order }] of trail.sightings) trail.versions[order] = versions.get(node)!;
    trail.sightings.clear();
    if (history.some(({ source, fault }) => source ?? fault)) this.copies.push(path);
  }
}
