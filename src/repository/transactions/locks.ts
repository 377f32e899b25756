/** `hg`'s two locks, for a disk that other processes use too. A lock is a symlink to `host:process`, or a file with that text. */
import { attempt, FileError, hasCode, HgError } from '../../foundation/base/errors';
import { quote, splitOnce } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import type { Layout } from '../layout';
import type { Repository } from '../repository';
import { runHooks } from '../../foundation/ui/hooks';
import { shielded } from '../../foundation/ui/host';
import type { Folder } from '../../foundation/vfs/folder';
import { dirstateOf, forgetDirstate, openedDirstate } from '../dirstate/dirstate';

const RETRY_MS = 100;

function holderOf(folder: Folder, name: string): ByteString | undefined {
  const { vfs } = folder;
  return attempt(
    () => (folder.stat(name)?.kind === 'file' ? folder.readString(name) : vfs.readLink(folder.join(name))),
    'ENOENT',
  );
}

/** Returns who holds the lock, if it could not be had. A lock whose process has died is broken. */
function tryLock(repo: Repository, folder: Folder, name: string): ByteString | undefined {
  const { owner, isDead } = repo.ui.host.process!;
  for (;;) {
    try {
      folder.vfs.disk!.createLock(folder.join(name), owner);
      return undefined;
    } catch (error) {
      if (!hasCode(error, 'EEXIST')) throw error;
    }
    const holder = holderOf(folder, name);
    if (holder === undefined) continue;
    if (!isDead(holder) || name.endsWith('.break')) return holder;
    if (!shielded(repo.ui.host, () => breakLock(repo, folder, name, holder))) return holder;
  }
}

/** Returns false if another process is breaking it. */
function breakLock(repo: Repository, folder: Folder, name: string, holder: ByteString): boolean {
  if (tryLock(repo, folder, `${name}.break`) !== undefined) return false;
  if (holderOf(folder, name) === holder) folder.remove(name);
  folder.remove(`${name}.break`);
  return true;
}

const needsLocks = ({ hg }: Repository) => !!hg.vfs.disk;

function describeHolder(holder: ByteString): ByteString {
  const [host, process] = splitOnce(holder, ':');
  return process ? `process ${quote(process)} on host ${quote(host)}` : quote(holder);
}

interface Lock {
  folder: Folder;
  name: string;
  /** What it guards, for messages. */
  subject: ByteString;
}

/** In the order in which `hg` takes them, so that the two programs cannot deadlock. */
function locksOf(repo: Repository): Lock[] {
  if (!needsLocks(repo)) return [];
  const { hg, layout, root } = repo;
  return [
    { folder: hg, name: 'wlock', subject: `working directory of ${root.path}` },
    { folder: layout.store, name: 'lock', subject: `repository ${root.path}` },
  ];
}

async function lock(repo: Repository, { folder, name, subject }: Lock): Promise<void> {
  const { ui } = repo;
  const timeout = ui.config.value('ui.timeout');
  const warnAfter = ui.config.value('ui.timeout.warn');
  const started = ui.host.now();
  const hasWaited = (seconds: number) => seconds >= 0 && ui.host.now() - started >= seconds;
  let hasWarned = false;
  try {
    for (let holder = tryLock(repo, folder, name); holder !== undefined; holder = tryLock(repo, folder, name)) {
      if (hasWaited(timeout))
        throw new HgError('STATE', `${subject}: timed out waiting for lock held by ${quote(holder)}`);
      if (!hasWarned && hasWaited(warnAfter)) {
        ui.warn(`waiting for lock on ${subject} held by ${describeHolder(holder)}\n`);
        hasWarned = true;
      }
      ui.output.flush();
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  } catch (error) {
    throw error instanceof FileError ? new HgError('STATE', `could not lock ${subject}: ${error.reason}`) : error;
  }
  // The caller has not yet noted that it holds the lock, so an error here would leave the lock behind.
  if (hasWarned) shielded(ui.host, () => ui.warn(`got lock after ${Math.ceil(ui.host.now() - started)} seconds\n`));
}

/** For each repository that is being changed, the work to run once its locks are released. */
const holding = new WeakMap<Layout, (() => Promise<void>)[]>();

/** Hooks that run after a change may themselves change the repository. */
export function afterUnlocking(repo: Repository, work: () => Promise<void>): void {
  holding.get(repo.layout)!.push(work);
}

export function saveDirstate(repo: Repository): void {
  if (openedDirstate(repo)?.isChanged) dirstateOf(repo).save();
}

/** Runs work that changes the repository or its working directory. The dirstate is saved at the end, also after a failure. */
export async function changing<Result>(repo: Repository, work: () => Result | Promise<Result>): Promise<Result> {
  const { layout } = repo;
  if (holding.has(layout)) return work();
  if (repo.options.whyReadOnly) throw new HgError('EROFS', repo.options.whyReadOnly);
  for (const hook of ['prewlock', 'prelock']) await runHooks(repo.ui, repo.root.path, hook, {});
  const locks = locksOf(repo);
  const held: Lock[] = [];
  const waiting: (() => Promise<void>)[] = [];
  try {
    for (const entry of locks) {
      await lock(repo, entry);
      held.push(entry);
    }
    if (locks.length) {
      forgetDirstate(repo);
      repo.invalidate(true);
    }
    holding.set(layout, waiting);
    try {
      return await work();
    } finally {
      shielded(repo.ui.host, () => saveDirstate(repo));
    }
  } finally {
    holding.delete(layout);
    shielded(repo.ui.host, () => {
      for (const { folder, name } of held.reverse()) folder.remove(name);
    });
    for (const later of waiting) await later();
  }
}

/** A command that only reads may have learnt which files are clean. The dirstate is saved if no other process holds or has changed it. */
export function keepLearntStates(repo: Repository): void {
  if (!openedDirstate(repo)?.isChanged || repo.ui.host.keepsNothing) return;
  const keep = () => {
    if (needsLocks(repo) && tryLock(repo, repo.hg, 'wlock') !== undefined) return;
    try {
      if (dirstateOf(repo).isCurrent) saveDirstate(repo);
    } finally {
      if (needsLocks(repo)) repo.hg.remove('wlock');
    }
  };
  attempt(() => shielded(repo.ui.host, keep), 'EACCES', 'EPERM', 'EROFS', 'ENOSPC', 'EDQUOT');
}
