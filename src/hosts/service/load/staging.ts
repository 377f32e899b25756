/** Reads an archive or a folder into packs, without putting anything in the file table. */
import { type Bytes, concatBytes, fromText, toByteString } from '../../../foundation/base/bytes';
import { HgError, messageOf } from '../../../foundation/base/errors';
import { checkExpansion, checkPathLength, MOST_ENTRIES, overLimit } from '../../../foundation/base/limits';
import { normalizePath } from '../../../foundation/base/paths';
import type { ByteString } from '../../../foundation/base/types';
import type { RandomAccess } from '../../../foundation/codec/byte-reader';
import type { ArchiveEntry } from '../../../foundation/vfs/archive/entry';
import { openArchive } from '../../../foundation/vfs/archive/open-archive';
import { BlobReader } from '../../../foundation/vfs/packs/blob-reader';
import type { Database } from '../../../foundation/vfs/packs/database';
import type { Entry } from '../../../foundation/vfs/packs/file-table';
import { pushExtent } from '../../../foundation/vfs/packs/pack-vfs';
import type { Extent } from '../../../foundation/vfs/packs/packs';
import { EXECUTABLE_MODE, FILE_MODE } from '../../../foundation/vfs/vfs';
import type { Caller, FolderEntry } from '../protocol';

const PROGRESS_INTERVAL_MS = 50;
const FILE_PIECE = 8 << 20;
const PARALLEL_READS = 16;

const relativePath = (path: ByteString) => normalizePath(path).replace(/^\//, '');

export class Staging {
  readonly entries = new Map<ByteString, Entry>();
  /** Whether the source could say which files are executables and symlinks. */
  hasModes = false;
  private entryCount = 0;
  private shownAt = -Infinity;

  constructor(
    private readonly database: Database,
    private readonly caller: Caller,
  ) {}

  progress(topic: string, done: number, total: number | undefined, unit = 'bytes'): void {
    if (performance.now() - this.shownAt < PROGRESS_INTERVAL_MS && done !== total) return;
    this.shownAt = performance.now();
    this.caller.progress({ topic, done, total, unit });
  }

  private async add(
    { path: given, kind, mode, mtime }: Omit<ArchiveEntry, 'content' | 'size'>,
    content: Iterable<Bytes> | AsyncIterable<Bytes>,
  ): Promise<void> {
    checkPathLength(given.length);
    this.entryCount++;
    if (this.entryCount > MOST_ENTRIES) throw overLimit(`there are more entries than the limit of ${MOST_ENTRIES}`);
    const path = relativePath(given);
    if (/^\.\.(\/|$)|\0/.test(path))
      throw new HgError('BAD_ARCHIVE', `the archive has a path that leaves it: ${given}`);
    if (!path) return;
    this.hasModes ||= mode !== undefined && kind === 'file';
    if (kind === 'directory') this.entries.set(path, { kind, mode: EXECUTABLE_MODE, mtime, extents: [] });
    else if (kind === 'file')
      this.entries.set(path, { kind, mode: mode ?? FILE_MODE, mtime, extents: await this.store(content) });
    else this.entries.set(path, this.linkEntry(path, kind, mtime, content as Iterable<Bytes>));
  }

  private linkEntry(path: ByteString, kind: 'symlink' | 'hardlink', mtime: number, content: Iterable<Bytes>): Entry {
    const target = toByteString(concatBytes([...content]));
    if (kind === 'symlink' && target && !target.includes('\0'))
      return { kind, mode: 0o777, mtime, extents: [], target };
    const linked = kind === 'hardlink' && this.entries.get(relativePath(target));
    if (!linked) throw new HgError('BAD_ARCHIVE', `the link ${path} points to nothing in the archive`);
    return linked;
  }

  private async store(content: Iterable<Bytes> | AsyncIterable<Bytes>): Promise<Extent[]> {
    const extents: Extent[] = [];
    for await (const piece of content) {
      pushExtent(extents, this.database.vfs.packs.add(piece));
      await this.database.spill();
    }
    return extents;
  }

  async addArchive(blob: Blob): Promise<void> {
    const reader = new BlobReader(blob);
    let done = 0;
    const source: RandomAccess = {
      size: blob.size,
      read: (offset, length) => {
        done += length;
        // Some bytes are read twice, and the end must not be reported early.
        this.progress('loading', Math.min(done, blob.size - 1), blob.size);
        return readable('the file', () => reader.read(offset, length));
      },
    };
    let expanded = 0;
    for (const entry of await openArchive(source)) {
      expanded += entry.size;
      checkExpansion(blob.size, expanded);
      if (entry.kind === 'symlink') checkPathLength(entry.size);
      await this.add(entry, entry.content);
    }
    this.progress('loading', blob.size, blob.size);
  }

  private async listFolder(): Promise<FolderEntry[]> {
    const listed: FolderEntry[] = [];
    for (let batch = await this.caller.nextEntries(); batch.length; batch = await this.caller.nextEntries()) {
      listed.push(...batch);
      this.progress('listing', listed.length, undefined, 'files');
    }
    return listed;
  }

  async addFolder(): Promise<void> {
    const listed = await this.listFolder();
    const total = listed.reduce((sum, { file }) => sum + (file?.size ?? 0), 0);
    // Most files are small, and waiting for each in turn would take longer than reading it.
    const start = (at: number) => listed[at]?.file && readPiece(listed[at].file, listed[at].path, 0);
    const ahead = Array.from({ length: PARALLEL_READS }, (_, at) => start(at));
    let done = 0;
    const progress = (count: number) => {
      done += count;
      this.progress('loading', done, total);
    };
    for (const [at, { path, file }] of listed.entries()) {
      const first = ahead.shift();
      ahead.push(start(at + PARALLEL_READS));
      async function* content() {
        for (let offset = 0; file && offset < file.size; offset += FILE_PIECE) {
          const piece = await (offset ? readPiece(file, path, offset) : first!);
          if (piece instanceof HgError) throw piece;
          progress(piece.length);
          yield piece;
        }
      }
      await this.add(
        { path: fromText(path), kind: file ? 'file' : 'directory', mtime: file?.lastModified ?? Date.now() },
        content(),
      );
    }
  }
}

export function unreadable(name: string, error: unknown): HgError {
  return new HgError(
    'EIO',
    fromText(`${name} cannot be read: ${messageOf(error)}`),
    'it may have been changed or removed since it was chosen',
  );
}

function readable(name: string, read: () => Bytes): Bytes {
  try {
    return read();
  } catch (error) {
    throw unreadable(name, error);
  }
}

/** A failure is returned, as nobody may be waiting for this read yet. */
function readPiece(file: File, path: string, offset: number): Promise<Bytes | HgError> {
  return file
    .slice(offset, offset + FILE_PIECE)
    .arrayBuffer()
    .then(
      (buffer) => new Uint8Array(buffer),
      (error) => unreadable(path, error),
    );
}
