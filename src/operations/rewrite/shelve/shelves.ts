/** A shelf is three files in `.hg/shelved`: `NAME.hg`, a bundle; `NAME.patch`, to look at; and `NAME.shelve`, with its node. */
import { range } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { compare, splitLines, splitOnce } from '../../../foundation/base/strings';
import { type ByteString, type NodeId, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { Folder } from '../../../foundation/vfs/folder';
import { Changeset } from '../../../repository/changesets/context';
import { activeBookmark } from '../../../repository/names/bookmarks';
import { setActiveBookmark } from '../../../repository/names/name-writes';
import { SECRET } from '../../../repository/names/phases';
import { Repository } from '../../../repository/repository';
import { type CommitOptions, commitWorkingDirectory } from '../../commit/commit';
import { revert } from '../../revert';
import { mergeInto, UPDATE_LABELS } from '../../update/update';
import { strip } from '../strip';

const ENDINGS = ['hg', 'patch', 'shelve'];
export const SHELF_USER = 'shelve@localhost';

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
    return !name.includes('/') && this.folder.has(`${name}.patch`) && this.folder.has(`${name}.hg`);
  }

  /** Newest first, with the time in seconds. */
  list(): { name: ByteString; time: number }[] {
    const { folder } = this;
    const names = (folder.has('') ? folder.vfs.list(folder.path) : [])
      .flatMap(([file]) => /^(.*)\.patch$/s.exec(file)?.[1] ?? [])
      .filter((name) => this.has(name));
    return names
      .map((name) => ({ name, time: folder.stat(`${name}.patch`)!.mtime / 1000 }))
      .sort((left, right) => right.time - left.time || compare(right.name, left.name));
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
    const backups = new Shelves(repo, 'shelve-backup');
    let free = name;
    for (let number = 1; ENDINGS.some((ending) => backups.folder.has(`${free}.${ending}`)); number++)
      free = `${name}-${number}`;
    for (const ending of ENDINGS.filter((one) => folder.has(`${name}.${one}`))) {
      folder.vfs.mkdir(backups.folder.path);
      folder.vfs.rename(folder.join(`${name}.${ending}`), backups.folder.join(`${free}.${ending}`));
    }
    const surplus = backups.list().slice(Math.max(repo.ui.config.value('shelve.maxbackups'), 0));
    for (const old of surplus) for (const ending of ENDINGS) backups.folder.remove(`${old.name}.${ending}`);
  }
}

/** Makes a temporary, secret commit. The active bookmark does not move to it. */
export async function commitForNow(repo: Repository, options: CommitOptions): Promise<Rev | undefined> {
  const active = activeBookmark(repo);
  setActiveBookmark(repo, undefined);
  try {
    return await commitWorkingDirectory(repo, {
      transactionName: 'shelve',
      user: SHELF_USER,
      phase: SECRET,
      allowsEmpty: false,
      isForced: true,
      ...options,
      extra: new Map(options.extra).set('internal', 'shelve'),
    });
  } finally {
    setActiveBookmark(repo, active);
  }
}

export function nodesFrom(repo: Repository, first: Rev): NodeId[] {
  return range(first, repo.length).map((rev) => repo.node(rev));
}

/** Strips the temporary changesets, from `first` to the tip, without a backup. */
export function dropFrom(repo: Repository, first: Rev): Promise<void> {
  return strip(repo, nodesFrom(repo, first), {});
}

/** Goes to `home`, with the content of `state` as uncommitted changes. */
export function leaveUncommitted(repo: Repository, home: Rev, state: Rev): Promise<void> {
  return repo.ui.quietly(async () => {
    await mergeInto(repo, home, { check: 'none', labels: UPDATE_LABELS });
    await revert(new Changeset(repo, state), ALL_FILES, { keepsBackups: true });
  });
}
