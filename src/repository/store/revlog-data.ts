import type { Bytes } from '../../foundation/base/bytes';
import { RecentCache } from '../../foundation/base/collections';
import { attempt, HgError } from '../../foundation/base/errors';
import type { ByteString } from '../../foundation/base/types';
import type { Chunk } from '../../foundation/kernel/rebuild';
import type { StoreFiles } from './store-files';

const WINDOW = 1 << 16;
/** Windows overlap, so that most chunks that cross a boundary need no read of their own. */
const OVERLAP = 1 << 12;
const MOST_WINDOWS = 64;

/** The file that holds a revlog's chunks. Those of a chain lie close together, so it is read in windows. */
export class RevlogData {
  private readonly windows = new RecentCache<number, Bytes>(MOST_WINDOWS);
  private readonly path: ByteString;
  private current: { start: number; bytes: Bytes } | undefined;

  /** `content` is the file's start, if that was read already. */
  constructor(
    private readonly files: StoreFiles,
    readonly name: ByteString,
    content?: Bytes,
  ) {
    this.path = files.pathOf(name);
    this.current = content && { start: 0, bytes: content };
  }

  read(offset: number, length: number): Chunk {
    let window = this.current;
    if (!window || offset < window.start || offset + length > window.start + window.bytes.length) {
      const start = offset - (offset % WINDOW);
      if (offset + length > start + WINDOW + OVERLAP) return this.readExactly(offset, length);
      let bytes = this.windows.get(start);
      if (!bytes || start + bytes.length < offset + length)
        bytes = this.windows.set(start, this.readUpTo(start, WINDOW + OVERLAP));
      if (start + bytes.length < offset + length) return this.readExactly(offset, length);
      window = { start, bytes };
      this.current = window;
    }
    return { source: window.bytes, start: offset - window.start, length, isPlain: false };
  }

  private readUpTo(offset: number, length: number): Bytes {
    const bytes = attempt(() => this.files.folder.vfs.read(this.path, offset, length), 'ENOENT');
    if (!bytes) throw new HgError('CORRUPT', `No such file or directory: '${this.path}'`);
    return bytes;
  }

  private readExactly(offset: number, length: number): Chunk {
    const bytes = this.readUpTo(offset, length);
    if (bytes.length === length) return { source: bytes, start: 0, length, isPlain: false };
    const got = Math.min(bytes.length, (this.files.sizeOf(this.name) ?? 0) - offset);
    throw new HgError(
      'CORRUPT',
      `partial read of revlog ${this.name}; expected ${length} bytes from offset ${offset}, got ${got}`,
    );
  }
}
