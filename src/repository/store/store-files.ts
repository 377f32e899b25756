import { type Bytes, toBytes } from '../../foundation/base/bytes';
import { splitLines } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import type { Folder } from '../../foundation/vfs/folder';
import type { CopySource } from './filelog';
import { decodeFolders, decodeStoreName, encodeFolders, storeNameEncoder } from './path-encoding';

export interface DataFile {
  /** Such as `data/README.i`. */
  name: ByteString;
  size: number;
}

/** Files whose content can be computed again. `write` may do nothing, as in a read-only repository. */
export interface CacheFiles {
  read(name: ByteString): Bytes | undefined;
  write(name: ByteString, data: Bytes | ByteString): void;
}

/** Where file revisions that are flagged as stored elsewhere have their content. */
export interface OutsideContent {
  /** The text that a pointer stands for. If that is absent, the pointer takes the place of the content. */
  resolve(pointer: Bytes): { text: Bytes; isPresent: boolean };
  /** Stores content outside if it belongs there, and returns its pointer. */
  pointerTo(path: ByteString, content: Bytes, source?: CopySource): Bytes | undefined;
}

/** The store's folder, with its files known by their plain names. */
export class StoreFiles {
  readonly encode: (name: ByteString) => ByteString;
  outside: OutsideContent | undefined;
  private listed: Set<ByteString> | undefined;

  constructor(
    readonly folder: Folder,
    readonly requirements: ReadonlySet<string>,
    readonly caches?: CacheFiles,
  ) {
    this.encode = storeNameEncoder(requirements);
  }

  pathOf(name: ByteString): ByteString {
    return this.folder.join(this.encode(name));
  }

  /** Undefined if the file does not exist. */
  sizeOf(name: ByteString): number | undefined {
    return this.folder.stat(this.encode(name))?.size;
  }

  /** Hashed names cannot be decoded, so the `fncache` file lists every filelog's files. */
  get fncache(): Set<ByteString> {
    this.listed ??= new Set(splitLines(decodeFolders(this.folder.readString('fncache'))).filter(Boolean));
    return this.listed;
  }

  formatFncache(): ByteString {
    return Array.from(this.fncache, (name) => `${encodeFolders(name)}\n`).join('');
  }

  listInFncache(name: ByteString, journal: { append(name: ByteString, data: Bytes): void }): void {
    if (!this.fncache.has(name)) journal.append('fncache', toBytes(`${encodeFolders(name)}\n`));
    this.fncache.add(name);
  }

  dataFiles(onUndecodable?: (name: ByteString) => void): DataFile[] {
    const names = this.requirements.has('fncache') ? [...this.fncache] : this.walkData(onUndecodable);
    return names.sort().flatMap((name) => {
      const size = this.sizeOf(name);
      return size === undefined ? [] : [{ name, size }];
    });
  }

  private walkData(onUndecodable?: (name: ByteString) => void): ByteString[] {
    const found = ['data', 'meta'].flatMap((top) => (this.folder.has(top) ? [...this.folder.walk(top)] : []));
    return found.flatMap(([stored, kind]) => {
      if (kind !== 'file' || !/\.[id]$/.test(stored)) return [];
      const name = this.requirements.has('store') ? decodeStoreName(stored) : decodeFolders(stored);
      if (name === undefined) onUndecodable?.(stored);
      return name ?? [];
    });
  }
}
