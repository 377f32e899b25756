/** For a large file `NAME`, the history tracks the stand-in `.hglf/NAME`, which holds the SHA-1 of its content. */
import { toBytes, toByteString } from '../../../foundation/base/bytes';
import { attempt } from '../../../foundation/base/errors';
import { pathBelow } from '../../../foundation/base/paths';
import { trim } from '../../../foundation/base/strings';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { sha1 } from '../../../foundation/kernel/hashes';
import type { Context } from '../../../repository/changesets/context';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import { flagsOf } from '../../../repository/workdir/working-directory';
import { WorkingFiles } from '../../../repository/workdir/working-files';

export const FOLDER = '.hglf/';
export const isStandIn = (path: RepoPath) => path.startsWith(FOLDER);
export const fileOf = (standIn: RepoPath) => standIn.slice(FOLDER.length);

export interface LargeVersion {
  path: RepoPath;
  hash: ByteString;
}

export const largeFilesIn = (context: Context): RepoPath[] => context.paths().filter(isStandIn).map(fileOf);

/** Those whose stand-ins are in the working folder, or are left out by a sparse checkout. */
export function allLargeFilesOf(repo: Repository): RepoPath[] {
  const working = repo.context(WORKING_REV);
  const { entries } = dirstateOf(repo);
  const isFile = (path: RepoPath) => (repo.root.stat(path)?.kind ?? 'directory') !== 'directory';
  return [
    ...largeFilesIn(working).filter((path) => isFile(FOLDER + path)),
    ...largeFilesIn(working.p1).filter((path) => !entries.has(FOLDER + path)),
  ];
}

/** In the working directory it is empty until a new file's first commit. */
export function hashIn(context: Context, path: RepoPath): ByteString {
  const standIn = FOLDER + path;
  const { root } = context.repo;
  if (!context.isWorking) return trim(toByteString(context.file(standIn).data()));
  return root.stat(standIn)?.kind === 'file' ? trim(root.readString(standIn)) : '';
}

export const versionsIn = (context: Context, paths = largeFilesIn(context)): LargeVersion[] =>
  paths.map((path) => ({ path, hash: hashIn(context, path) }));

/** The versions that a changeset brings. A merge brings all that either parent lacks. */
export function versionsNewIn(context: Context): LargeVersion[] {
  const { parents, changedFiles } = context;
  const isNew = (path: RepoPath) =>
    parents.length > 1
      ? parents.some((parent) => !parent.has(FOLDER + path) || hashIn(parent, path) !== hashIn(context, path))
      : changedFiles.includes(FOLDER + path);
  return versionsIn(context, largeFilesIn(context).filter(isNew));
}

/** Where a large file's content is. A symlink is followed, but never out of the working folder or into `.hg`. */
export function contentPathOf({ root }: Repository, path: RepoPath): RepoPath | undefined {
  const kind = root.stat(path)?.kind;
  if (kind !== 'symlink') return kind === 'file' ? path : undefined;
  const real = attempt(() => root.vfs.realPath(root.join(path)), 'ENOENT', 'ENOTDIR', 'ELOOP');
  const target = real && pathBelow(root.path, real);
  return target && !target.split('/').includes('.hg') && root.stat(target)?.kind === 'file' ? target : undefined;
}

/** Undefined if no file is there. */
export function hashOfFile(repo: Repository, path: RepoPath): ByteString | undefined {
  const content = contentPathOf(repo, path);
  return content && sha1(repo.root.read(content)!);
}

/** Makes the stand-in say what the large file has. Returns whether it had to change. */
export function writeStandIn(repo: Repository, path: RepoPath): boolean {
  const { root } = repo;
  const hash = hashOfFile(repo, path);
  const flags = flagsOf(root.stat(contentPathOf(repo, path) ?? path));
  if (!hash || (trim(root.readString(FOLDER + path)) === hash && flagsOf(root.stat(FOLDER + path)) === flags))
    return false;
  new WorkingFiles(repo).write(FOLDER + path, toBytes(`${hash}\n`), flags);
  return true;
}
