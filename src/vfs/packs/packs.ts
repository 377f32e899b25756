import { type Bytes, NO_BYTES } from '../../base/bytes';
import { HgError } from '../../base/errors';
import { randomAccessTo } from '../../codec/byte-reader';
import { BlobReader } from './blob-reader';
import type { Pack } from './storage';

export interface Extent {
  readonly pack: number;
  readonly offset: number;
  readonly length: number;
}

/**
 * A command's first small writes go to a pack that comes with the file table. Every commit appends to the same few
 * files, and reading a Blob for each of those pieces would cost a call each. Bulk writes stay together in Blobs.
 */
const [INLINE_SIZE, BULK_SIZE] = [1 << 15, 8 << 20];
/** The open pack becomes a Blob at this size, which lets the browser move it out of the worker's memory. */
const SEAL_SIZE = 32 << 20;

function newPackId(): number {
  const [high, low] = crypto.getRandomValues(new Uint32Array(2));
  return (high! >>> 12) * 2 ** 32 + low!;
}

/** A pack that is being filled. */
class OpenPack {
  readonly id = newPackId();
  data = NO_BYTES;
  length = 0;

  add(data: Bytes): Extent {
    const end = this.length + data.length;
    if (end > this.data.length) {
      const grown = new Uint8Array(Math.max(end, Math.min(this.data.length * 16, SEAL_SIZE), INLINE_SIZE));
      grown.set(this.data.subarray(0, this.length));
      this.data = grown;
    }
    this.data.set(data, this.length);
    this.length = end;
    return { pack: this.id, offset: end - data.length, length: data.length };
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
    const filling = pack === this.open.id ? this.open : pack === this.inline.id ? this.inline : undefined;
    if (filling) return filling.data.subarray(offset, offset + length);
    try {
      return this.sealed.get(pack)!.read(offset, length, whole);
    } catch {
      throw new HgError(
        'STORAGE',
        "stored data can no longer be read; the browser may have cleared this site's storage",
      );
    }
  }

  private seal({ id, data, length }: OpenPack, isInline: boolean): OpenPack {
    if (length) {
      this.sealed.set(id, readerOf(isInline ? data.buffer.slice(0, length) : new Blob([data.subarray(0, length)])));
      this.unstored.add(id);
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
    [this.inline, this.open] = [new OpenPack(), new OpenPack()];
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
