import type { Bytes } from '../../base/bytes';
import type { ByteString } from '../../base/types';

export interface ArchiveEntry {
  path: ByteString;
  /** A symlink's content is its target. A hard link's is the path of an earlier entry. */
  kind: 'file' | 'directory' | 'symlink' | 'hardlink';
  /** Missing where the archive was made on a system without modes. */
  mode?: number;
  /** Milliseconds since 1970. */
  mtime: number;
  size: number;
  /** Read once, before the next entry. */
  content: Iterable<Bytes>;
}
