import type { Bytes } from '../../../foundation/base/bytes';
import { attempt } from '../../../foundation/base/errors';
import { collectBytes } from '../../../foundation/base/reused-buffer';
import type { RandomAccess } from '../../../foundation/codec/byte-reader';
import { unzlib } from '../../../foundation/codec/inflate';
import { BlobReader } from '../../../foundation/vfs/packs/blob-reader';
import { badPiece, hashOfPiece, PIECE_FOLDER } from '../../../foundation/vfs/static/piece-names';
import { requestNow } from '../../../foundation/vfs/static/sync-request';
import type { PieceRef } from './format';
import { hashesIn, joinParts, streamInPiece } from './frames';
import type { PieceSource } from './piece-source';

const MOST_AT_ONCE = 16;

/** A site's pieces for the engine, which cannot wait for a promise. So they are fetched ahead, or else one by one. */
export class EnginePieces {
  /** The pieces' files by URL. As Blobs, a large site's need not be in memory. */
  private readonly files = new Map<string, RandomAccess>();

  constructor(private readonly source: PieceSource) {}

  async loadOfflineCopy(): Promise<void> {
    const { offline, base } = this.source;
    for (const [url, blob] of await offline.below(base + PIECE_FOLDER)) this.files.set(url, new BlobReader(blob));
  }

  /** A piece that fails is asked for again by the read that needs it, which reports the failure. */
  async fetchAhead(refs: PieceRef[]): Promise<void> {
    const { source, files } = this;
    const waiting = [...new Set(refs.flatMap(hashesIn))].filter((hash) => !files.has(source.urlOf(hash)));
    const fetchInTurn = async () => {
      for (let hash = waiting.pop(); hash; hash = waiting.pop()) {
        const { file, content } = await source.fetchPiece(hash);
        files.set(source.urlOf(hash), new BlobReader(new Blob([file])));
        source.recent.set(hash, content);
      }
    };
    await Promise.allSettled(Array.from({ length: MOST_AT_ONCE }, fetchInTurn));
  }

  private readPart(hash: string): Bytes {
    const url = this.source.urlOf(hash);
    const held = this.files.get(url);
    const file = held ? held.read(0, held.size) : requestNow(url)?.data;
    const stream = file && streamInPiece(file);
    const content = stream && attempt(() => collectBytes(unzlib([stream])), 'BAD_ARCHIVE');
    if (!content || hashOfPiece(content) !== hash) throw badPiece(url);
    if (held) return content;
    const blob = new Blob([file]);
    this.files.set(url, new BlobReader(blob));
    void this.source.offline.keep(url, new Response(blob));
    return content;
  }

  read(ref: PieceRef): Bytes {
    return this.source.recent.getOrAdd(ref, () => joinParts(hashesIn(ref).map((hash) => this.readPart(hash))));
  }
}
