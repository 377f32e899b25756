/**
 * The files that `rollback` restores whole. Up to Mercurial 6.3 each is saved as `journal.NAME` and kept as `undo.NAME`.
 * Later versions know only the backups that the journal lists. hgwasm writes both forms, and reads either.
 */
import type { Bytes } from '../../foundation/base/bytes';
import type { ByteString } from '../../foundation/base/types';
import { bookmarksFolder } from '../names/bookmarks';
import type { Repository } from '../repository';
import { type Journal, readBackups, type Stage } from '../store/journal';
import type { Folder } from '../../foundation/vfs/folder';
import { forgetDirstate, storedWorkingBranch } from '../dirstate/dirstate';
import { dataFileName } from '../dirstate/dirstate-v2';
import { saveDirstate } from './locks';

/** The names in `.hg` that describe the working directory. */
export const WORKING_STATE = /^(dirstate(\..*)?|branch)$/;

function namesAndPhases(repo: Repository): [Folder, string][] {
  return [
    [bookmarksFolder(repo), 'bookmarks'],
    [repo.layout.store, 'phaseroots'],
  ];
}

function savedFiles(repo: Repository): [Folder, string][] {
  const own = ['dirstate', 'dirstate.v2-data', 'branch', 'desc'].map((name): [Folder, string] => [repo.hg, name]);
  return [...own, ...namesAndPhases(repo)];
}

export function saveState(repo: Repository, transactionName: string): void {
  const { hg, layout } = repo;
  const save = (folder: Folder, file: string, savedName = file) => {
    const backup = `journal.${savedName}`;
    if (folder.has(file)) hg.vfs.copy(folder.join(file), folder.join(backup));
    else folder.write(backup, '');
  };
  saveDirstate(repo);
  const dataFile = layout.requirements.has('dirstate-v2') ? dataFileName(hg.read('dirstate')) : undefined;
  if (dataFile) save(hg, dataFile, 'dirstate.v2-data');
  save(hg, 'dirstate');
  for (const [folder, name] of namesAndPhases(repo)) save(folder, name);
  hg.write('journal.branch', storedWorkingBranch(repo));
  hg.write('journal.desc', `${repo.length}\n${transactionName}\n`);
}

/** The branch is not listed: Mercurial 6.3 would restore it also where the working directory stays as it is. */
export function listDirstateForUndo({ hg, layout }: Repository, journal: Journal): void {
  const dataFile = layout.requirements.has('dirstate-v2') ? dataFileName(hg.read('journal.dirstate')) : undefined;
  if (dataFile) journal.listForUndo(dataFile, 'journal.dirstate.v2-data');
  journal.listForUndo('dirstate', 'journal.dirstate');
}

export function keepStateForUndo(repo: Repository): void {
  for (const [folder, name] of savedFiles(repo)) {
    if (folder.has(`journal.${name}`)) folder.vfs.rename(folder.join(`journal.${name}`), folder.join(`undo.${name}`));
    else folder.remove(`undo.${name}`);
  }
}

export function discardState(repo: Repository, stage: Stage): void {
  for (const [folder, name] of savedFiles(repo)) folder.remove(`${stage}.${name}`);
}

export function restoreNamesAndPhases(repo: Repository): void {
  for (const [folder, name] of namesAndPhases(repo))
    if (folder.has(`undo.${name}`)) folder.vfs.rename(folder.join(`undo.${name}`), folder.join(name));
}

/** The journal cannot name the bookmarks that a share has in common with its source. */
export function restoreSharedBookmarks(repo: Repository): void {
  const folder = bookmarksFolder(repo);
  if (folder !== repo.hg && folder !== repo.layout.store && folder.has('journal.bookmarks'))
    folder.vfs.rename(folder.join('journal.bookmarks'), folder.join('bookmarks'));
}

export function restoreDirstate(repo: Repository, stage: Stage): void {
  const { hg } = repo;
  const saved = hg.read(`${stage}.dirstate`);
  if (!saved) return;
  const current = dataFileName(hg.read('dirstate'));
  const wanted = dataFileName(saved);
  if (wanted && hg.has(`${stage}.dirstate.v2-data`))
    hg.vfs.rename(hg.join(`${stage}.dirstate.v2-data`), hg.join(wanted));
  hg.vfs.rename(hg.join(`${stage}.dirstate`), hg.join('dirstate'));
  if (current && current !== wanted) hg.remove(current);
  forgetDirstate(repo);
}

/** The working directory's files as the last transaction lists them. Undefined is a file that did not exist. */
export type ListedState = Map<ByteString, Bytes | undefined>;

export function readListedState(repo: Repository): ListedState {
  return readBackups(repo.store.files, repo.hg, WORKING_STATE);
}

/** Returns whether the branch was restored too. */
export function restoreWorkingState(repo: Repository, listed: ListedState): boolean {
  const { hg } = repo;
  if (hg.has('undo.dirstate')) {
    restoreDirstate(repo, 'undo');
    if (hg.has('undo.branch')) hg.write('branch', `${hg.readString('undo.branch')}\n`);
    return hg.has('undo.branch');
  }
  const current = dataFileName(hg.read('dirstate'));
  const docket = listed.get('dirstate');
  const wanted = dataFileName(docket);
  for (const name of [wanted, 'dirstate', 'branch']) {
    if (name === undefined || !listed.has(name)) continue;
    const content = listed.get(name);
    if (content) hg.write(name, content);
    else hg.remove(name);
  }
  if (current && current !== wanted && listed.has('dirstate')) hg.remove(current);
  forgetDirstate(repo);
  return listed.has('branch');
}
