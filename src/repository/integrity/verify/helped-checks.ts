/** Sends filelogs in batches to a second worker, which checks their texts before `verify` reaches them. */
import { concatBytes } from '../../../foundation/base/bytes';
import { getOrAdd } from '../../../foundation/base/collections';
import { goWithout } from '../../../foundation/base/optional-work';
import type { ByteString, Rev } from '../../../foundation/base/types';
import type { DataFile, StoreFiles } from '../../store/store-files';
import type { Helper } from '../../../foundation/ui/host';

const BATCH_SIZE = 1 << 19;
const MOST_BYTES_AHEAD = 32 << 20;
/** For a smaller store, starting the helper takes longer than its work. */
export const SMALLEST_HELPED = 1 << 20;

interface Batch {
  files: DataFile[];
  /** Where it starts among all batches. */
  offset: number;
  size: number;
  result?: Promise<Map<ByteString, Rev[]> | undefined>;
}

export class HelpedChecks {
  private readonly batches: Batch[] = [];
  private readonly batchOf = new Map<ByteString, Batch>();
  private sent = 0;

  constructor(
    private readonly store: StoreFiles,
    stored: DataFile[],
    private readonly helper: Helper,
  ) {
    const byRevlog = new Map<ByteString, DataFile[]>();
    for (const file of stored) getOrAdd(byRevlog, file.name.slice(0, -'.i'.length), () => []).push(file);
    let offset = 0;
    for (const name of [...byRevlog.keys()].sort()) {
      const files = byRevlog.get(name)!;
      const size = files.reduce((sum, file) => sum + file.size, 0);
      if (size > MOST_BYTES_AHEAD / 2) continue;
      if ((this.batches.at(-1)?.size ?? Infinity) > BATCH_SIZE) this.batches.push({ files: [], offset, size: 0 });
      const batch = this.batches.at(-1)!;
      batch.files.push(...files);
      batch.size += size;
      offset += size;
      this.batchOf.set(name, batch);
    }
    this.sendAhead(0);
  }

  private sendAhead(from: number): void {
    const { store, helper } = this;
    for (; this.sent < this.batches.length; this.sent++) {
      const batch = this.batches[this.sent]!;
      if (batch.offset >= from + MOST_BYTES_AHEAD) return;
      const data = concatBytes(batch.files.map(({ name }) => store.folder.vfs.read(store.pathOf(name))));
      batch.result = helper.survey({ files: batch.files, data }).catch(goWithout('the second worker'));
    }
  }

  /** The revisions that need a closer look. Undefined if the helper did not check that revlog. */
  async notableIn(name: ByteString): Promise<Rev[] | undefined> {
    const batch = this.batchOf.get(name);
    if (batch) this.sendAhead(batch.offset);
    return (await batch?.result)?.get(name);
  }
}
