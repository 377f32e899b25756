import { type Bytes, concatBytes, fromText } from '../../base/bytes';
import { HgError, messageOf } from '../../base/errors';
import { ByteCollector } from '../../base/reused-buffer';
import { randomAccessTo } from '../../codec/byte-reader';
import { BlobReader } from './blob-reader';
import type { Pack } from './storage';

export interface Extent {
  readonly pack: number;
  readonly offset: number;
  readonly length: number;
}

/**
 * A command's first small writes, up to this size, go to an inline pack: an ArrayBuffer, which is read together with the
 * file table. Every commit appends to the same few files, and reading each of those pieces from a Blob would cost a call.
 */
const INLINE_SIZE = 1 << 15;
/** Once a command has written this much, its small writes too stay with the rest in Blobs. */
const BULK_SIZE = 8 << 20;
/** The open pack ends at this size, and can then be stored ahead of the rest. */
const SEAL_SIZE = 32 << 20;
const PIECE_SIZE = 2 << 20;

/** A random number of 52 bits, which a double holds exactly. */
function newPackId(): number {
  const [high, low] = crypto.getRandomValues(new Uint32Array(2));
  return (high! >>> 12) * 2 ** 32 + low!;
}

/** A pack that is being filled. Each full piece becomes a Blob, which the browser takes over while the work goes on. */
class OpenPack {
  readonly id = newPackId();
  private readonly pieces: { offset: number; reader: BlobReader }[] = [];
  private readonly tail = new ByteCollector();
  length = 0;

  add(data: Bytes): Extent {
    if (this.tail.length + data.length > PIECE_SIZE) {
      this.addPiece(this.tail.bytes);
      this.tail.clear();
    }
    if (data.length > PIECE_SIZE) this.addPiece(data);
    else this.tail.add(data);
    this.length += data.length;
    return { pack: this.id, offset: this.length - data.length, length: data.length };
  }

  private addPiece(data: Bytes): void {
    if (data.length)
      this.pieces.push({ offset: this.length - this.tail.length, reader: new BlobReader(new Blob([data])) });
  }

  read(offset: number, length: number): Bytes {
    const tailOffset = this.length - this.tail.length;
    const parts: Bytes[] = [];
    for (let at = offset; at < offset + length; at += parts.at(-1)!.length) {
      const piece = at < tailOffset ? this.pieces.findLast((one) => one.offset <= at) : undefined;
      parts.push(
        piece?.reader.read(at - piece.offset, offset + length - at) ??
          this.tail.bytes.slice(at - tailOffset, offset + length - tailOffset),
      );
    }
    return parts.length === 1 ? parts[0]! : concatBytes(parts);
  }

  finish(isInline: boolean): Pack {
    const { bytes } = this.tail;
    return isInline ? bytes.slice().buffer : new Blob([...this.pieces.map(({ reader }) => reader.content), bytes]);
  }
}

type SealedPack = Pick<BlobReader, 'size' | 'read'> & { content: Pack };

function readerOf(content: Pack): SealedPack {
  return content instanceof Blob ? new BlobReader(content) : { ...randomAccessTo(new Uint8Array(content)), content };
}

/** The stored packs, and the ones that the running command is filling. */
export class Packs {
  private sealed = new Map<number, SealedPack>();
  private readonly unstored = new Set<number>();
  private inline = new OpenPack();
  private open = new OpenPack();

  add(data: Bytes): Extent {
    if (this.inline.length + data.length <= INLINE_SIZE && this.open.length < BULK_SIZE) return this.inline.add(data);
    if (this.open.length + data.length > SEAL_SIZE) this.sealOpen();
    return this.open.add(data);
  }

  /** `whole` is the file's extent that this one is a part of. */
  read({ pack, offset, length }: Extent, whole?: Extent): Bytes {
    if (pack === this.open.id) return this.open.read(offset, length);
    if (pack === this.inline.id) return this.inline.read(offset, length);
    try {
      return this.sealed.get(pack)!.read(offset, length, whole);
    } catch (error) {
      throw new HgError(
        'STORAGE',
        "stored data can no longer be read; the browser may have cleared this site's storage",
        `reading it gave: ${fromText(messageOf(error))}`,
      );
    }
  }

  private seal(pack: OpenPack, isInline: boolean): OpenPack {
    if (pack.length) {
      this.sealed.set(pack.id, readerOf(pack.finish(isInline)));
      this.unstored.add(pack.id);
    }
    return new OpenPack();
  }

  private sealOpen(): void {
    this.open = this.seal(this.open, false);
  }

  private sealBoth(): void {
    this.sealOpen();
    this.inline = this.seal(this.inline, true);
  }

  /** The packs that storage does not have yet. With `includeOpen` the open ones end here and are among them. */
  waiting(includeOpen: boolean): Map<number, Pack> {
    if (includeOpen) this.sealBoth();
    return new Map([...this.unstored].map((id) => [id, this.sealed.get(id)!.content]));
  }

  markStored(stored: Map<number, Pack>): void {
    for (const [id, content] of stored) {
      const reader = this.sealed.get(id);
      if (reader instanceof BlobReader && content instanceof Blob) reader.content = content;
      this.unstored.delete(id);
    }
  }

  /** Takes over the list of packs in storage, and forgets all others. */
  reset(stored: Map<number, Pack>): void {
    this.sealed = new Map([...stored].map(([id, content]) => [id, this.sealed.get(id) ?? readerOf(content)]));
    this.unstored.clear();
    this.inline = new OpenPack();
    this.open = new OpenPack();
  }

  /** Returns whether storage has the pack. */
  forget(id: number): boolean {
    this.sealed.delete(id);
    return !this.unstored.delete(id);
  }

  sizes(): Map<number, number> {
    this.sealBoth();
    return new Map([...this.sealed].map(([id, { size }]) => [id, size]));
  }
}
