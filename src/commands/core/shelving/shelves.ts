/** A shelf is three files in `.hg/shelved`: `NAME.hg`, a bundle; `NAME.patch`, to look at; and `NAME.shelve`, with its node. */
import { HgError } from '../../../foundation/base/errors';
import { compare, splitLines, splitOnce } from '../../../foundation/base/strings';
import { asNode, type ByteString, type Rev, WORKING_REV } from '../../../foundation/base/types';
import type { Folder } from '../../../foundation/vfs/folder';
import { activeBookmark } from '../../../repository/names/bookmarks';
import type { Repository } from '../../../repository/repository';

const ENDINGS = ['hg', 'patch', 'shelve'];
const BACKUPS = 'shelve-backup';

/** Lines of `key=value`. */
export function parseFields(text: ByteString): Map<ByteString, ByteString> {
  return new Map(
    splitLines(text).flatMap((line) => (line.includes('=') ? [splitOnce(line, '=') as [ByteString, ByteString]] : [])),
  );
}

export class Shelves {
  readonly folder: Folder;

  constructor(
    private readonly repo: Repository,
    name = 'shelved',
  ) {
    this.folder = repo.hg.folder(name);
  }

  has(name: ByteString): boolean {
    const hasFile = (ending: string) => this.folder.has(`${name}.${ending}`);
    return !name.includes('/') && (hasFile('shelve') || (hasFile('patch') && hasFile('hg')));
  }

  /** The shelf's changeset, if the repository has it. */
  findRev(name: ByteString): Rev | undefined {
    const node = parseFields(this.folder.readString(`${name}.shelve`)).get('node');
    return node ? this.repo.unfiltered.findRev(asNode(node)) : undefined;
  }

  /** Newest first, with the time in seconds. */
  list(): { name: ByteString; time: number }[] {
    const { folder } = this;
    const names = (folder.has('') ? folder.vfs.list(folder.path) : [])
      .flatMap(([file]) => /^(.*)\.(patch|shelve)$/s.exec(file)?.[1] ?? [])
      .filter((name) => this.has(name));
    return [...new Set(names)]
      .map((name) => ({ name, time: (folder.stat(`${name}.shelve`) ?? folder.stat(`${name}.patch`)!).mtime / 1000 }))
      .sort((left, right) => right.time - left.time || compare(right.name, left.name));
  }

  /** Shelves are ordered by the times of their files. A browser's clock may be too coarse to tell two apart. */
  markNewest(name: ByteString): void {
    const { folder, repo } = this;
    const shelves = this.list();
    const own = shelves.find((shelf) => shelf.name === name)!;
    const rivals = [...shelves, ...new Shelves(repo, BACKUPS).list()].filter(
      (shelf) => shelf !== own && shelf.time >= own.time && shelf.time < own.time + 1,
    );
    if (!rivals.length) return;
    const latest = Math.max(...rivals.map(({ time }) => time));
    for (const ending of ENDINGS) folder.vfs.touch(folder.join(`${name}.${ending}`), Math.round(latest * 1000) + 1);
  }

  /** The given name, or a free one from the active bookmark or the branch. */
  chooseName(given: ByteString | undefined): ByteString {
    if (given && this.has(given)) throw new HgError('ABORT', `a shelved change named '${given}' already exists`);
    if (given && /[/\\]/.test(given)) throw new HgError('ABORT', 'shelved change names can not contain slashes');
    if (given?.startsWith('.')) throw new HgError('ABORT', "shelved change names can not start with '.'");
    if (given) return given;
    const stem = (activeBookmark(this.repo) ?? this.repo.context(WORKING_REV).p1.branch).replace(/[/\\]|^\./g, '_');
    let name = stem;
    for (let number = 1; this.has(name); number++) name = `${stem}-${String(number).padStart(2, '0')}`;
    return name;
  }

  /** Moves a shelf to `.hg/shelve-backup`, which keeps the newest few. */
  discard(name: ByteString): void {
    const { folder, repo } = this;
    const backups = new Shelves(repo, BACKUPS);
    let free = name;
    for (let number = 1; ENDINGS.some((ending) => backups.folder.has(`${free}.${ending}`)); number++)
      free = `${name}-${number}`;
    for (const ending of ENDINGS.filter((one) => folder.has(`${name}.${one}`))) {
      folder.vfs.mkdir(backups.folder.path);
      folder.vfs.rename(folder.join(`${name}.${ending}`), backups.folder.join(`${free}.${ending}`));
    }
    const all = backups.list();
    const limit = repo.ui.config.value('shelve.maxbackups');
    // Of two backups with the same time, either may be the newer.
    const surplus = all.slice(limit).filter(({ time }) => time !== all[limit - 1]?.time);
    for (const old of surplus) for (const ending of ENDINGS) backups.folder.remove(`${old.name}.${ending}`);
  }
}
