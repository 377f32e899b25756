import { type Bytes, NO_BYTES } from '../../../foundation/base/bytes';
import { type NodeId, NULL_NODE, NULL_REV, type Rev } from '../../../foundation/base/types';
import { compareManifests } from '../../../foundation/kernel/texts';
import { type DeltaHunk, formatDelta } from '../../../repository/store/delta';
import type { Revlog } from '../../../repository/store/revlog';
import type { StoreFacts } from '../site/format';
import type { PieceWriter } from './piece-writer';
import type { Source } from './source';
import { RevlogWriter } from './store-writer';

const NEWLINE = 10;
const LONGEST_CHAIN = 2000;
/** The deltas of a chain may be as long as its text, and always this long. */
const ALWAYS_CHEAP_BYTES = 1 << 16;

interface Written {
  rev: Rev;
  /** The count and the size of the deltas that give it. A manifest that cannot be read has none to build on. */
  chain?: { count: number; bytes: number };
}

/** Far quicker than a line diff, since the lines are sorted. */
function manifestDelta(base: Bytes, text: Bytes): Bytes {
  const lineAt = (of: Bytes, start: number) =>
    start < 0 ? NO_BYTES : of.subarray(start, of.indexOf(NEWLINE, start) + 1 || of.length);
  const offsets = compareManifests(base, text);
  const hunks: DeltaHunk[] = [];
  let growth = 0;
  for (let at = 0; at < offsets.length; at += 2) {
    const removed = lineAt(base, offsets[at]!);
    const data = lineAt(text, offsets[at + 1]!);
    const start = removed.length ? offsets[at]! : offsets[at + 1]! - growth;
    hunks.push({ start, end: start + removed.length, data });
    growth += data.length - removed.length;
  }
  return formatDelta(hunks);
}

/** Copies the manifests of the published changesets. Its deltas are its own, so they hold nothing of any other. */
export class ManifestWriter {
  private readonly revlog: RevlogWriter;
  private readonly written = new Map<NodeId, Written>([[NULL_NODE, { rev: NULL_REV }]]);

  constructor(
    private readonly source: Source,
    pieces: PieceWriter,
  ) {
    this.revlog = new RevlogWriter(pieces, '00manifest');
  }

  private get log(): Revlog {
    return this.source.repo.store.manifestLog;
  }

  private chunkFor(text: Bytes, baseNode: NodeId): { chunk: Bytes; base: Rev; chain: Written['chain'] } {
    const { rev, chain } = this.written.get(baseNode)!;
    if (chain && chain.count < LONGEST_CHAIN) {
      const chunk = manifestDelta(this.source.repo.store.manifest(baseNode).text, text);
      const bytes = chain.bytes + chunk.length;
      if (bytes <= Math.max(text.length, ALWAYS_CHEAP_BYTES))
        return { chunk, base: rev, chain: { count: chain.count + 1, bytes } };
    }
    return { chunk: text, base: this.revlog.length, chain: { count: 0, bytes: 0 } };
  }

  private addOne(node: NodeId, parents: NodeId[], baseNode: NodeId, link: Rev): void {
    const rev = this.revlog.length;
    const text = this.source.readable('manifest', () => this.source.repo.store.manifest(node).text);
    const { chunk, base, chain } = text ? this.chunkFor(text, baseNode) : { chunk: NO_BYTES, base: rev };
    const [p1 = NULL_REV, p2 = NULL_REV] = parents.map((parent) => this.written.get(parent)!.rev);
    this.revlog.add({ node, p1, p2, link, base, textLength: text?.length ?? 0 }, chunk);
    this.written.set(node, { rev, chain });
  }

  /** `baseNode` is a manifest that was added before, and is much like this one. */
  add(node: NodeId, baseNode: NodeId, link: Rev): void {
    const isKnown = (one: NodeId) => this.written.has(one);
    for (const missing of this.source.lineage('manifest', () => this.log, node, isKnown))
      this.addOne(missing.node, missing.parents, baseNode, link);
  }

  finish(): StoreFacts['files'] {
    return this.revlog.finish();
  }
}
