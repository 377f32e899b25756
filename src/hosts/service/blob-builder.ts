import { type Bytes, concatBytes } from '../../foundation/base/bytes';
import { type RandomAccess, randomAccessTo } from '../../foundation/codec/byte-reader';
import { BlobReader } from '../../foundation/vfs/packs/blob-reader';

/** Collects bytes into Blobs along the way, so that the browser can keep a large result out of memory. */
export class BlobBuilder {
  private readonly blobs: Blob[] = [];
  private pending: Bytes[] = [];
  private pendingSize = 0;

  constructor(private readonly blobSize: number) {}

  add(data: Bytes): void {
    this.pending.push(data);
    this.pendingSize += data.length;
    if (this.pendingSize <= this.blobSize) return;
    this.blobs.push(new Blob(this.pending));
    this.pending = [];
    this.pendingSize = 0;
  }

  toBlob(type?: string): Blob {
    return new Blob([...this.blobs, ...this.pending], { type });
  }

  /** A result that is still small is read straight from memory. */
  finish(): RandomAccess {
    return this.blobs.length ? new BlobReader(this.toBlob()) : randomAccessTo(concatBytes(this.pending));
  }
}
