/** The second walk: through the files in the order of their paths, so that each filelog is read once. */
import { type Bytes, NO_BYTES, toBytes, toByteString } from '../../../foundation/base/bytes';
import { RecentCache } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { type NodeId, NULL_NODE, type RepoPath, type Rev } from '../../../foundation/base/types';
import { diffHunks } from '../../../foundation/diff/hunks';
import { DEFAULT_CONTEXT } from '../../../foundation/diff/options';
import { isBinary } from '../../../foundation/kernel/texts';
import { copySourceIn, type Filelog, fileText, metadataLength } from '../../../repository/store/filelog';
import { hashRevision } from '../../../repository/store/revision-hash';
import { STORED_ELSEWHERE } from '../../../repository/store/revlog';
import { firstLine } from '../queries/brief';
import { ABSENT, type Comparison, FAULT_MARK, type FileHistory, type StoredHunk } from '../site/format';
import { type NewVersion, SegmentWriter, type VersionText } from './segment-writer';
import type { Source } from './source';
import type { Spill } from './spill';
import type { TableWriter } from './table-writer';
import type { FileTrail, Sighting, WantedComparison } from './trails';

/** Longer hunks cost about as much to fetch as the two versions, which the site has anyway. */
const LONGEST_HUNKS = 32_000;
const MOST_KEPT_BRIEFS = 16_000;

type Brief = FileHistory[0]['by'][0];

export type PlacedComparison = [position: number, comparison: Comparison];

export interface FileTables {
  histories: TableWriter;
  versions: TableWriter;
  tip: TableWriter;
}

const contentIn = (text: Bytes) => text.subarray(metadataLength(text));

function compare(before: Bytes, after: Bytes): Comparison {
  const size = Math.max(before.length, after.length);
  if (isBinary(before) || isBinary(after)) return { size, isBinary: true };
  if (Math.abs(before.length - after.length) > LONGEST_HUNKS) return { size };
  const hunks = diffHunks(before, after, { context: DEFAULT_CONTEXT });
  if (hunks.reduce((sum, { body }) => sum + body!.length, 0) > LONGEST_HUNKS) return { size };
  const stored = hunks.map(({ oldStart, oldCount, newStart, newCount, body }): StoredHunk => [
    oldStart,
    oldCount,
    newStart,
    newCount,
    toByteString(body!),
  ]);
  return { size, hunks: stored };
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
  private readonly briefs = new RecentCache<Rev, Brief>(MOST_KEPT_BRIEFS);

  constructor(
    private readonly source: Source,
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

  private addComparison({ rev, position, before, isRemoval }: WantedComparison, content: Bytes): void {
    const other = before && !isRemoval ? this.read(before.path, before.node) : { text: NO_BYTES };
    if (other.fault) return;
    const comparison = isRemoval ? compare(content, NO_BYTES) : compare(contentIn(other.text), content);
    this.comparisons.add(rev, [position, comparison]);
  }

  private addToTip(path: RepoPath, version: NewVersion): void {
    if (version.fault) this.tables.tip.add(path, toBytes(FAULT_MARK + version.fault));
    else if (!version.isBinary) this.tables.tip.add(path, contentIn(version.text));
  }

  private briefOf(rev: Rev): Brief {
    return this.briefs.getOrAdd(rev, () => {
      const changeset = this.source.describe(rev);
      return { rev, ...changeset, description: firstLine(changeset.description) };
    });
  }

  /** Each version that the file needs, after its parents, with the sighting that needs it first. */
  private *versionsOf(path: RepoPath, trail: FileTrail, isKnown: (node: NodeId) => boolean) {
    const open = () => this.source.repo.store.filelog(path);
    for (const [node, sighting] of trail.sightings)
      for (const version of this.source.lineage(path, open, node, isKnown)) yield { ...version, sighting };
  }

  /** `tipNode` is the file's version in the last changeset, if it is there. */
  add(path: RepoPath, trail: FileTrail, tipNode: NodeId | undefined): void {
    const history: FileHistory = [];
    const versions = new Map<NodeId, number>([[NULL_NODE, ABSENT]]);
    const textOf = (version: number) => this.read(path, history[version]!.node).text;
    const segments = new SegmentWriter(path, this.tables.versions, textOf);
    for (const { node, parents, sighting } of this.versionsOf(path, trail, (one) => versions.has(one))) {
      const { text: borrowed, fault } = this.read(path, node);
      const version = { text: borrowed.slice(), fault, isBinary: isBinary(borrowed) };
      const own: Sighting | undefined = trail.sightings.get(node);
      const [p1 = ABSENT, p2 = ABSENT] = parents.map((parent) => versions.get(parent)!);
      const copied = p1 === ABSENT && !fault ? copySourceIn(version.text) : undefined;
      const chunk = segments.add(version, [p1, p2]);
      versions.set(node, history.length);
      history.push({
        node,
        parents: [p1, p2],
        source: copied && [copied.path, copied.node],
        by: (own ?? sighting).broughtBy.map((rev) => this.briefOf(rev)),
        size: version.text.length,
        ...chunk,
        isBinary: version.isBinary || undefined,
        fault,
      });
      if (node === tipNode) this.addToTip(path, version);
      if (!fault) for (const wanted of own?.comparisons ?? []) this.addComparison(wanted, contentIn(version.text));
    }
    segments.finish();
    this.tables.histories.addJson(path, history);
    for (const [node, { order }] of trail.sightings) trail.versions[order] = versions.get(node)!;
    trail.sightings.clear();
    if (history.some(({ source, fault }) => source ?? fault)) this.copies.push(path);
  }
}
