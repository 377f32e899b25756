import { hasCode, HgError } from '../../../foundation/base/errors';
import { piecesOf } from '../../../foundation/codec/byte-reader';
import { Config } from '../../../foundation/config/config';
import { NeedsTreeManifests } from '../../../operations/exchange/apply-changegroup';
import { readBundle } from '../../../operations/exchange/bundle/container';
import { receive } from '../../../operations/exchange/receiver';
import { createRepositoryFiles, requirementsFor } from '../../../repository/store/format';
import { Folder } from '../../../foundation/vfs/folder';
import { BlobReader } from '../../../foundation/vfs/packs/blob-reader';
import { openForQueries } from '../queries/open-for-queries';
import { Staging } from './staging';

/** Progress is reported after each piece. */
const PIECE_SIZE = 1 << 18;

async function unbundle(root: Folder, blob: Blob, staging: Staging, formats: ReadonlySet<string>): Promise<void> {
  createRepositoryFiles(root.folder('.hg'), formats);
  const repo = await openForQueries(root.vfs, root.path);
  function* pieces() {
    let done = 0;
    for (const piece of piecesOf(new BlobReader(blob), 0, blob.size, PIECE_SIZE)) {
      done += piece.length;
      staging.progress('loading', done, blob.size);
      yield piece;
    }
  }
  try {
    const { parts } = await readBundle(pieces(), 'the file');
    await receive(repo, { source: 'unbundle', url: 'bundle:' }, (receiver) => receiver.apply(parts, 'the file'));
  } catch (error) {
    if (!hasCode(error, 'ABORT', 'CORRUPT', 'BAD_ARCHIVE')) throw error;
    const [, parent] = /^00changelog@(\w{12})\w*: unknown parent/.exec(error.message) ?? [];
    if (parent)
      throw new HgError(
        'BAD_ARCHIVE',
        `the bundle builds on changeset ${parent}, which it does not hold`,
        "use 'hg unbundle' in a repository that has it",
      );
    throw new HgError('BAD_ARCHIVE', `the bundle is damaged: ${error.message}`);
  }
}

/** Makes a repository of a bundle, with nothing checked out. */
export async function loadBundle(root: Folder, blob: Blob, staging: Staging): Promise<void> {
  const formats = requirementsFor(new Config());
  try {
    await unbundle(root, blob, staging, formats);
  } catch (error) {
    // A bundle file shows only halfway through that it has tree manifests.
    if (!(error instanceof NeedsTreeManifests)) throw error;
    root.remove('.hg');
    await unbundle(root, blob, staging, formats.add('treemanifest'));
  }
}
