/** The content of files. */
import { type Bytes, toText } from '../../../../foundation/base/bytes';
import { RecentCache } from '../../../../foundation/base/collections';
import type { FileFlags, RepoPath } from '../../../../foundation/base/types';
import { applyDeltas } from '../../../../repository/store/delta';
import { pathOfQuery } from '../../queries/arguments';
import { describeContent } from '../../queries/contents';
import type { FileContent, FileQuery } from '../../queries/query-types';
import { faultError } from '../faults';
import { type FileState, numberInKey, type PieceRef, segmentKey, type SegmentLabel } from '../format';
import { type Frame, parseFrame } from '../frames';
import type { Row } from '../table';
import type { Site } from './site';
import { findFile } from './trees';

/** A walk through a file's history reads each version soon after its parents. */
const MOST_KEPT_TEXTS = 4;

/** Some segments of one file. */
export class FileTexts {
  private readonly segments: (Frame<SegmentLabel> & { first: number })[];
  private readonly recent = new RecentCache<number, Bytes>(MOST_KEPT_TEXTS);

  private constructor(
    private readonly path: RepoPath,
    rows: Row[],
  ) {
    this.segments = rows.map(([key, value]) => ({ first: numberInKey(key), ...parseFrame<SegmentLabel>(value) }));
  }

  /** Those that have the versions from `first` to `last`. */
  static async fetch(site: Site, path: RepoPath, first: number, last = first): Promise<FileTexts> {
    const reading = site.table('versions').covering(segmentKey(path, first), segmentKey(path, last));
    return new FileTexts(path, await site.pieces.read(reading));
  }

  content(version: number): Bytes {
    const { first, label, parts } = this.segments.findLast((segment) => segment.first <= version)!;
    const { fault, skip } = label[version - first]!;
    if (fault) throw faultError(this.path, fault);
    const deltas: Bytes[] = [];
    let start = version;
    while (!this.recent.peek(start) && label[start - first]!.base !== undefined) {
      deltas.push(parts[start - first]!);
      start = label[start - first]!.base!;
    }
    const base = this.recent.get(start) ?? parts[start - first]!;
    return this.recent.set(version, deltas.length ? applyDeltas(base, deltas.reverse()) : base).subarray(skip);
  }
}

export async function contentOf(site: Site, [path, version]: FileState): Promise<Bytes> {
  return (await FileTexts.fetch(site, path, version)).content(version);
}

/** The first screen's README has a piece of its own. */
function readmeFor({ index }: Site, path: RepoPath, { rev }: FileQuery): PieceRef | undefined {
  const { main, readme } = index.overview;
  return rev === main.node && toText(path) === readme ? index.facts.readme : undefined;
}

export async function file(site: Site, query: FileQuery): Promise<FileContent> {
  const path = pathOfQuery(query);
  const readme = readmeFor(site, path, query);
  if (readme) {
    const { label, parts } = parseFrame<FileFlags>(await site.pieces.get(readme));
    return describeContent(path, label, parts[0]!, query);
  }
  const { state } = await findFile(site, query);
  return describeContent(path, state[2], await contentOf(site, state), query);
}
