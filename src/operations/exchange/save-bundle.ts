import type { Bytes } from '../../foundation/base/bytes';
import { FileError } from '../../foundation/base/errors';
import { dirname } from '../../foundation/base/paths';
import type { ByteString } from '../../foundation/base/types';
import type { Host } from '../../foundation/ui/host';
import { resolveGiven } from '../../foundation/vfs/disk';

/** Writes to a file that the user names, in a folder that must exist. */
export function saveBundle({ vfs, cwd }: Host, name: ByteString, bundle: Bytes): void {
  const path = resolveGiven(vfs, cwd, name);
  if (!vfs.stat(dirname(path))) throw new FileError('ENOENT', name);
  vfs.write(path, bundle);
}
