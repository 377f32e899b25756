/** Checks whole filelogs, which arrive as plain data so that another worker can do that. */
import { range } from '../../foundation/base/collections';
import { attempt, HgError } from '../../foundation/base/errors';
import type { ByteString, Rev } from '../../foundation/base/types';
import type { SurveyBatch } from '../../foundation/ui/host';
import { Folder } from '../../foundation/vfs/folder';
import { OverlayVfs } from '../../foundation/vfs/overlay-vfs';
import { copySourceIn, Filelog } from './filelog';
import { StoreFiles } from './store-files';

/** The revisions that `verify` must look at: those that are damaged, and copies. */
function notableRevisions(filelog: Filelog): Rev[] {
  const notable: Rev[] = [];
  filelog.readMany(range(0, filelog.length), (rev, text) => {
    if (
      text instanceof HgError ||
      text.length !== filelog.index.textLength(rev) ||
      (filelog.mayBeCopy(rev) && copySourceIn(text))
    )
      notable.push(rev);
  });
  return notable;
}

/** By the name of each revlog that could be opened. */
export function surveyFilelogs({ files, data }: SurveyBatch): Map<ByteString, Rev[]> {
  const vfs = new OverlayVfs();
  const store = new StoreFiles(new Folder(vfs, '/store'), new Set());
  const found = new Map<ByteString, Rev[]>();
  let offset = 0;
  for (const { name, size } of files) {
    vfs.adopt(store.pathOf(name), data.subarray(offset, offset + size));
    offset += size;
  }
  for (const { name } of files) {
    const notable =
      name.endsWith('.i') && attempt(() => notableRevisions(new Filelog(store, name.slice(0, -2))), 'CORRUPT');
    if (notable) found.set(name.slice(0, -2), notable);
  }
  return found;
}
