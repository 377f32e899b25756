/**
 * How a transaction is undone. `store/journal` has a line of `name NUL size` for each file that grew; size 0 removes it.
 * `store/journal.backupfiles` has a version line, then `place NUL name NUL backup NUL 0` for each file that was replaced;
 * no backup removes it. A finished transaction leaves the same under `undo`, for `rollback`.
 */
import { NO_BYTES, toBytes } from '../base/bytes';
import { HgError } from '../base/errors';
import { splitLines } from '../base/strings';
import type { ByteString } from '../base/types';
import type { Folder } from '../vfs/folder';
import type { StoreFiles } from './store-files';

/** The store, or the `.hg` folder. */
export type Place = '' | 'plain';

type Stage = 'journal' | 'undo';

const BACKUP_VERSION = '2\n';

function readRecords({ folder }: StoreFiles, name: ByteString): ByteString[][] {
  // A line that was cut short may have half a number. The change that it announces had not begun.
  return splitLines(folder.readString(name).replace(/[^\n]+$/, ''))
    .map((line) => line.split('\0'))
    .filter((fields) => fields.length > 1);
}

/** A journal that came with a repository must not reach outside it. */
function locate(files: StoreFiles, hg: Folder, place: string, name: ByteString): ByteString {
  if (/^\/|(^|\/)\.\.(\/|$)/.test(name))
    throw new HgError('CORRUPT', `the journal names a file outside the repository: ${name}`);
  return place === 'plain' ? hg.join(name) : files.pathOf(name);
}

function removeBackups(files: StoreFiles, hg: Folder, stage: Stage): void {
  for (const [place, , backup] of readRecords(files, `${stage}.backupfiles`)) {
    const path = backup && locate(files, hg, place!, backup);
    if (path && hg.vfs.stat(path)) hg.vfs.remove(path);
  }
  files.folder.remove(`${stage}.backupfiles`);
}

export function discardUndo(files: StoreFiles, hg: Folder): void {
  files.folder.remove('undo');
  removeBackups(files, hg, 'undo');
}

/** Restores the files as they were before the transaction. It can be repeated if it is interrupted. */
export function playBack(files: StoreFiles, hg: Folder, stage: Stage): void {
  const { vfs } = hg;
  for (const [name, size] of new Map(readRecords(files, stage).map(([file, length]) => [file!, Number(length)]))) {
    const path = locate(files, hg, '', name);
    const current = vfs.stat(path)?.size;
    if (size > (current ?? 0))
      throw new HgError(
        'ABORT',
        `attempted to truncate ${name} to ${size} bytes, but it was already ${current ?? 0} bytes`,
      );
    if (size) vfs.truncate(path, size);
    else if (current !== undefined) vfs.remove(path);
  }
  for (const [place, name, backup, isCache] of readRecords(files, `${stage}.backupfiles`)) {
    if (!name || isCache === '1') continue;
    const path = locate(files, hg, place!, name);
    if (backup) vfs.copy(locate(files, hg, place!, backup), path);
    else if (vfs.stat(path)) vfs.remove(path);
  }
  files.folder.remove(stage);
  removeBackups(files, hg, stage);
}

export class Journal {
  private readonly sizes = new Map<ByteString, number>();
  private readonly backups = new Map<string, [place: Place, name: ByteString, backup: ByteString]>();

  constructor(
    readonly files: StoreFiles,
    private readonly hg: Folder,
  ) {
    hg.vfs.write(files.pathOf('journal'), NO_BYTES);
    hg.vfs.write(files.pathOf('journal.backupfiles'), toBytes(BACKUP_VERSION));
  }

  get isEmpty(): boolean {
    return !this.sizes.size && !this.backups.size;
  }

  private note(file: string, ...fields: (ByteString | number)[]): void {
    this.hg.vfs.append(this.files.pathOf(file), toBytes(`${fields.join('\0')}\n`));
  }

  private list(name: ByteString): void {
    if (name.startsWith('data/') && this.files.requirements.has('fncache')) this.files.listInFncache(name, this);
  }

  /** Adds to a file of the store. */
  append(name: ByteString, data: Uint8Array<ArrayBuffer>): void {
    const { files } = this;
    if (!this.sizes.has(name)) {
      this.sizes.set(name, files.sizeOf(name) ?? 0);
      this.note('journal', name, this.sizes.get(name)!);
    }
    if (!this.sizes.get(name)) this.list(name);
    this.hg.vfs.append(files.pathOf(name), data);
  }

  /** Gives a file new content. */
  replace(place: Place, name: ByteString, data: Uint8Array<ArrayBuffer> | ByteString): void {
    this.hg.vfs.replace(this.backUp(place, name), toBytes(data));
  }

  /** Shortens a file of the store. */
  truncate(name: ByteString, size: number): void {
    this.hg.vfs.truncate(this.backUp('', name), size);
  }

  /** Takes files that were removed out of the `fncache`. */
  unlist(names: ByteString[]): void {
    const { files } = this;
    if (files.requirements.has('fncache') && names.filter((name) => files.fncache.delete(name)).length)
      this.replace('', 'fncache', files.formatFncache());
  }

  /** Keeps what a file had before the transaction, and returns its path. */
  private backUp(place: Place, name: ByteString): ByteString {
    const { vfs } = this.hg;
    const pathOf = (file: ByteString) => locate(this.files, this.hg, place, file);
    if (!this.backups.has(place + name)) {
      const sizeBefore = place ? undefined : this.sizes.get(name);
      const backup =
        sizeBefore !== 0 && vfs.stat(pathOf(name))
          ? `journal.backup.${name.includes('/') ? this.backups.size : name}`
          : '';
      if (backup) vfs.copy(pathOf(name), pathOf(backup));
      if (backup && sizeBefore) vfs.truncate(pathOf(backup), sizeBefore);
      this.backups.set(place + name, [place, name, backup]);
      this.note('journal.backupfiles', place, name, backup, 0);
      // The old size means nothing for the new content. A later line overrides it.
      if (sizeBefore) this.note('journal', name, 0);
      if (!place) this.sizes.set(name, 0);
      if (!place) this.list(name);
    }
    return pathOf(name);
  }

  /** Renaming the journal is the moment at which the transaction takes effect. */
  finish(): void {
    const { files, hg } = this;
    discardUndo(files, hg);
    const lines = Array.from(this.backups.values(), ([place, name, backup]) => {
      const kept = backup.replace(/^journal/, 'undo');
      if (backup) hg.vfs.copy(locate(files, hg, place, backup), locate(files, hg, place, kept));
      return `${[place, name, kept, 0].join('\0')}\n`;
    });
    hg.vfs.write(files.pathOf('undo.backupfiles'), toBytes(BACKUP_VERSION + lines.join('')));
    hg.vfs.rename(files.pathOf('journal'), files.pathOf('undo'));
    removeBackups(files, hg, 'journal');
  }
}
