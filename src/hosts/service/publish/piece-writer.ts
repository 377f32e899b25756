import { type Bytes, equalBytes } from '../../../foundation/base/bytes';
import { RecentCache } from '../../../foundation/base/collections';
import type { ByteString } from '../../../foundation/base/types';
import { piecesOf, randomAccessTo } from '../../../foundation/codec/byte-reader';
import { badPiece, hashOfPiece, pathOfPiece } from '../../../foundation/vfs/static/piece-names';
import type { PieceRef } from '../site/format';
import { hashesIn, joinParts, markPiece, streamInPiece } from '../site/frames';

/** Hosts limit the size of a file. The strictest takes 25 MB. */
const LARGEST_PIECE = 4 << 20;
const MOST_WAITING_BYTES = 4 << 20;
const MOST_READ_BACK = 8 << 20;

/** A site's `repo` folder, and the quickest zlib that the host has. */
export interface SiteOutput {
  read(name: ByteString): Bytes | undefined;
  write(name: ByteString, data: Bytes): void;
  /** It may work on another core, and `data` does not change meanwhile. */
  deflate(data: Bytes): Promise<Uint8Array>;
  /** Undefined if the stream is damaged. */
  inflate(stream: Bytes): Bytes | undefined;
}

/** Writes each piece soon after it is made, so that few wait in memory. One that the site has already is left alone. */
export class PieceWriter {
  /** The names of all pieces that the site now needs. */
  readonly names = new Set<ByteString>();
  private readonly readBack = new RecentCache<PieceRef, Bytes>(MOST_READ_BACK, ({ length }) => length);

  /** The pieces that are being compressed, oldest first. */
  private readonly waiting: { name: ByteString; content: Bytes; stream: Promise<Uint8Array> }[] = [];
  private waitingBytes = 0;

  constructor(private readonly output: SiteOutput) {}

  private contentOf(name: ByteString): Bytes | undefined {
    const file = this.output.read(name);
    const stream = file && streamInPiece(file);
    return stream && this.output.inflate(stream);
  }

  private addPart(content: Bytes): string {
    const hash = hashOfPiece(content);
    const name = pathOfPiece(hash);
    if (this.names.has(name)) return hash;
    this.names.add(name);
    const earlier = this.contentOf(name);
    if (earlier && equalBytes(earlier, content)) return hash;
    const stream = this.output.deflate(content);
    // `write` reports a failure. Until then it must not count as unhandled.
    void Promise.allSettled([stream]);
    this.waiting.push({ name, content, stream });
    this.waitingBytes += content.length;
    return hash;
  }

  /** Writes pieces until so many bytes at most are waiting. */
  async write(mostWaiting = 0): Promise<void> {
    while (this.waitingBytes > mostWaiting) {
      const { name, content, stream } = this.waiting.shift()!;
      this.output.write(name, markPiece(await stream));
      this.waitingBytes -= content.length;
    }
  }

  /** Work that makes many pieces awaits this between its steps. */
  keepUp(): Promise<void> {
    return this.write(MOST_WAITING_BYTES);
  }

  /** `content` is not empty, and must not change. */
  add(content: Bytes): PieceRef {
    const parts = piecesOf(randomAccessTo(content), 0, content.length, LARGEST_PIECE);
    return Array.from(parts, (part) => this.addPart(part)).join('');
  }

  /** Only what has been written. */
  read(ref: PieceRef): Bytes {
    const readPart = (hash: string) => {
      const content = this.contentOf(pathOfPiece(hash));
      if (!content) throw badPiece(pathOfPiece(hash));
      return content;
    };
    return this.readBack.getOrAdd(ref, () => joinParts(hashesIn(ref).map(readPart)));
  }
}
