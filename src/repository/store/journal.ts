/**
 * How a transaction is undone. `store/journal` has a line of `name NUL size` for each file that grew; size 0 removes it.
 * `store/journal.backupfiles` has a version line, then `place NUL name NUL backup NUL 0` for each file that was replaced;
 * no backup removes it, and no name marks a temporary file. A finished transaction leaves the same under `undo`, for `rollback`.
 */
import { type Bytes, NO_BYTES, toBytes } from '../../foundation/base/bytes';
import { hasCode, HgError } from '../../foundation/base/errors';
import { basename, pathBelow } from '../../foundation/base/paths';
import { splitLines } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import type { Folder } from '../../foundation/vfs/folder';
import type { StoreFiles } from './store-files';

/** The store, or the `.hg` folder. */
export type Place = '' | 'plain';

export type Stage = 'journal' | 'undo';

const BACKUP_VERSION = '2\n';

interface SizeRecord {
  name: ByteString;
  size: number;
}

interface BackupRecord {
  place: string;
  name: ByteString;
  backup: ByteString;
  /** `hg` lists its cache files too. They are not restored. */
  isCache: boolean;
}

function readRecords({ folder }: StoreFiles, name: ByteString): ByteString[][] {
  // A last line without its newline was cut short by a crash, before the change that it announces began.
  return splitLines(folder.readString(name).replace(/[^\n]+$/, ''))
    .map((line) => line.split('\0'))
    .filter((fields) => fields.length > 1);
}

function readSizes(files: StoreFiles, stage: Stage): SizeRecord[] {
  return readRecords(files, stage).map(([name = '', size]) => ({ name, size: Number(size) }));
}

/** Whether an abandoned transaction has left something in the store. */
export function hasUnfinishedWrites(files: StoreFiles): boolean {
  const hasGrown = ({ name, size }: SizeRecord) => (files.sizeOf(name) ?? 0) > size;
  return readSizes(files, 'journal').some(hasGrown) || readBackupList(files, 'journal').some(({ name }) => name);
}

function readBackupList(files: StoreFiles, stage: Stage): BackupRecord[] {
  return readRecords(files, `${stage}.backupfiles`).map(([place = '', name = '', backup = '', cacheFlag]) => ({
    place,
    name,
    backup,
    isCache: cacheFlag === '1',
  }));
}

/** A journal that came with a repository must not reach outside it. */
function locate(files: StoreFiles, hg: Folder, place: string, name: ByteString): ByteString {
  if (/^\/|(^|\/)\.\.(\/|$)/.test(name))
    throw new HgError('CORRUPT', `the journal names a file outside the repository: ${name}`);
  return place === 'plain' ? hg.join(name) : files.pathOf(name);
}

function removeBackups(files: StoreFiles, hg: Folder, stage: Stage): void {
  for (const { place, backup } of readBackupList(files, stage)) {
    const path = backup && locate(files, hg, place, backup);
    if (path && hg.vfs.stat(path)) hg.vfs.remove(path);
  }
  files.folder.remove(`${stage}.backupfiles`);
}

export function discardUndo(files: StoreFiles, hg: Folder): void {
  files.folder.remove('undo');
  removeBackups(files, hg, 'undo');
}

/** What the last transaction kept of some files of `.hg`. Undefined is a file that did not exist. */
export function readBackups(files: StoreFiles, hg: Folder, names: RegExp): Map<ByteString, Bytes | undefined> {
  const records = readBackupList(files, 'undo').filter(({ place, name }) => place === 'plain' && names.test(name));
  const contentOf = (backup: ByteString) => (backup ? hg.vfs.read(locate(files, hg, 'plain', backup)) : undefined);
  return new Map(records.map(({ name, backup }) => [name, contentOf(backup)]));
}

/** A backup that is not in this `.hg` folder, as another share of the store made the transaction. */
interface LostBackup {
  name: ByteString;
  backupPath: ByteString;
}

/** Copies the backup, so that recovery can be repeated. If the disk is too full for that, moves it. */
function restore({ vfs }: Folder, backup: ByteString, path: ByteString): void {
  try {
    vfs.copy(backup, path);
  } catch (error) {
    if (!hasCode(error, 'ENOSPC', 'EDQUOT')) throw error;
    vfs.rename(backup, path);
  }
}

function cutBack(files: StoreFiles, hg: Folder, name: ByteString, size: number): void {
  const { vfs } = hg;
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

/**
 * Restores the files as they were before the transaction, but for those of `.hg` that `spared` matches. It can be
 * repeated if it is interrupted.
 */
export function playBack(files: StoreFiles, hg: Folder, stage: Stage, spared?: RegExp): LostBackup[] {
  const { vfs } = hg;
  const replaced = readBackupList(files, stage).filter(
    ({ place, name, isCache }) => name && !isCache && !(place === 'plain' && spared?.test(name)),
  );
  const backedUp = new Set(replaced.filter(({ place, backup }) => place !== 'plain' && backup).map(({ name }) => name));
  const sizes = readSizes(files, stage).map(({ name, size }) => [name, size] as const);
  // Mercurial 6.3 overrides a size with a later line.
  for (const [name, size] of new Map(sizes)) if (!backedUp.has(name)) cutBack(files, hg, name, size);
  const lost: LostBackup[] = [];
  for (const { place, name, backup } of replaced) {
    const path = locate(files, hg, place, name);
    const backupPath = locate(files, hg, place, backup);
    if (backup && place === 'plain' && !vfs.stat(backupPath)) lost.push({ name, backupPath });
    else if (backup) restore(hg, backupPath, path);
    else if (vfs.stat(path)) vfs.remove(path);
  }
  // Later versions back up an index that has grown already. Its first line has the size from before the transaction.
  for (const [name, size] of new Map(sizes.toReversed())) if (backedUp.has(name)) cutBack(files, hg, name, size);
  files.folder.remove(stage);
  removeBackups(files, hg, stage);
  return lost;
}

export class Journal {
  /** Whether a file has grown or shrunk, or is about to. Replacing one whole does not count. */
  resizes = false;
  private readonly sizes = new Map<ByteString, number>();
  private readonly backups = new Map<string, [place: Place, name: ByteString, backup: ByteString]>();
  /** Backups that only `rollback` needs, with the file of `.hg` that has the content for each. */
  private readonly forUndo = new Map<ByteString, ByteString>();

  constructor(
    readonly files: StoreFiles,
    private readonly hg: Folder,
  ) {
    hg.vfs.write(files.pathOf('journal.backupfiles'), toBytes(BACKUP_VERSION));
    hg.vfs.write(files.pathOf('journal'), NO_BYTES);
  }

  get isEmpty(): boolean {
    return !this.sizes.size && !this.backups.size;
  }

  private note(file: string, ...fields: (ByteString | number)[]): void {
    this.hg.vfs.append(this.files.pathOf(file), toBytes(`${fields.join('\0')}\n`));
  }

  private listInFncache(name: ByteString): void {
    if (/^(data|meta)\//.test(name) && this.files.requirements.has('fncache')) this.files.listInFncache(name, this);
  }

  /** Adds to a file of the store. */
  append(name: ByteString, data: Uint8Array<ArrayBuffer>): void {
    const { files } = this;
    this.resizes = true;
    if (!this.sizes.has(name)) {
      this.sizes.set(name, files.sizeOf(name) ?? 0);
      this.note('journal', name, this.sizes.get(name)!);
    }
    if (!this.sizes.get(name)) this.listInFncache(name);
    this.hg.vfs.append(files.pathOf(name), data);
  }

  /** Gives a file new content. */
  replace(place: Place, name: ByteString, data: Uint8Array<ArrayBuffer> | ByteString): void {
    this.hg.vfs.replace(this.backUp(place, name), toBytes(data));
  }

  /** Shortens a file of the store. */
  truncate(name: ByteString, size: number): void {
    this.resizes = true;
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
      if (sizeBefore) this.forgetSize(name);
      if (!place) {
        // The backup undoes later appends too, so they need no line in the journal.
        this.sizes.set(name, 0);
        this.listInFncache(name);
      }
    }
    return pathOf(name);
  }

  /** Mercurial 6.3 applies a size before it restores a backup, and later versions after. No size suits both. */
  private forgetSize(name: ByteString): void {
    const others = readRecords(this.files, 'journal').filter(([file]) => file !== name);
    const lines = others.map((fields) => `${fields.join('\0')}\n`);
    this.hg.vfs.replace(this.files.pathOf('journal'), toBytes(lines.join('')));
  }

  /** Has a file of the store or of `.hg` removed by whoever recovers from this transaction. */
  noteTemporary(path: ByteString): void {
    const inStore = pathBelow(this.files.folder.path, path);
    if (inStore) this.note('journal.backupfiles', '', '', inStore, 0);
    else this.note('journal.backupfiles', 'plain', '', basename(path), 0);
  }

  listForUndo(name: ByteString, content: ByteString): void {
    this.forUndo.set(name, content);
  }

  /** Writes all that `rollback` will need. After this, finishing takes no more room. */
  prepareUndo(): void {
    const { files, hg } = this;
    discardUndo(files, hg);
    const copies = [
      ...Array.from(this.backups.values(), ([place, name, from]) => ({
        place,
        name,
        from,
        to: from.replace(/^journal/, 'undo'),
      })),
      ...Array.from(this.forUndo, ([name, from]) => ({ place: 'plain', name, from, to: `undo.backup.${name}` })),
    ];
    const lines = copies.map(({ place, name, to }) => `${[place, name, to, 0].join('\0')}\n`);
    hg.vfs.write(files.pathOf('undo.backupfiles'), toBytes(BACKUP_VERSION + lines.join('')));
    for (const { place, from, to } of copies)
      if (from) hg.vfs.copy(locate(files, hg, place, from), locate(files, hg, place, to));
  }

  /** The transaction is committed at the moment when the journal is renamed. */
  finish(): void {
    const { files, hg } = this;
    hg.vfs.rename(files.pathOf('journal'), files.pathOf('undo'));
    removeBackups(files, hg, 'journal');
  }
}
