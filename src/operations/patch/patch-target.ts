/** Decides which file a patch is for, and what it does to that file. */
import { HgError } from '../../foundation/base/errors';
import { dirname } from '../../foundation/base/paths';
import type { ByteString, RepoPath } from '../../foundation/base/types';
import type { ParsedPatch, PatchOperation } from '../../foundation/diff/patch-parser';

export interface PatchOptions {
  /** How many folders to take off the front of each name. */
  strip: number;
  /** The folder to apply it in, with a slash at its end. */
  prefix: RepoPath;
}

export interface PatchTarget {
  path: RepoPath;
  operation: PatchOperation;
  /** Set for a copy or a rename. */
  copiedFrom?: RepoPath;
}

type Exists = (path: RepoPath) => boolean;

function pathOf(name: ByteString, { strip, prefix }: PatchOptions): RepoPath {
  if (strip <= 0) return prefix + name.trimEnd();
  const parts = name.trimEnd().split(/\/+/);
  if (parts.length <= strip)
    throw new HgError('STATE', `unable to strip away ${strip - parts.length + 1} of ${strip} dirs from ${name}`);
  return prefix + parts.slice(strip).join('/');
}

/** Git's `a/` and `b/` go even where nothing is to be stripped. */
function gitPathOf(name: ByteString, options: PatchOptions): RepoPath {
  return pathOf(name.slice('a/'.length), { ...options, strip: options.strip - 1 });
}

export function copySourceOf({ operation, oldName }: ParsedPatch, options: PatchOptions): RepoPath | undefined {
  return operation === 'copy' || operation === 'rename' ? gitPathOf(oldName!, options) : undefined;
}

/** As with `main.c` and `main.c.new`. */
function addsSuffix(oldPath: RepoPath, newPath: RepoPath): boolean {
  return newPath.startsWith(oldPath) && dirname(oldPath) === dirname(newPath);
}

/** A plain patch has no word for adding or removing. `/dev/null` and a first hunk with an empty side show it. */
function plainTarget({ oldName, newName, hunks }: ParsedPatch, options: PatchOptions, exists: Exists): PatchTarget {
  const paths = [oldName, newName].filter((name) => name !== undefined).map((name) => pathOf(name, options));
  if (!paths.length) throw new HgError('INPUT', 'undefined source and destination files');
  const existing = paths.filter(exists);
  const first = paths[0]!;
  const last = paths.at(-1)!;
  const path = addsSuffix(first, last) && existing.includes(first) ? first : (existing.at(-1) ?? last);
  const { oldStart, oldCount, newStart, newCount } = hunks[0] ?? {};
  const isNew = oldName === undefined || (!existing.length && first === last);
  if (!oldStart && !oldCount && isNew) return { path, operation: 'add' };
  if (!newStart && !newCount && newName === undefined) return { path, operation: 'delete' };
  return { path, operation: 'modify' };
}

export function findTarget(patch: ParsedPatch, options: PatchOptions, exists: Exists): PatchTarget {
  const { operation } = patch;
  if (!operation) return plainTarget(patch, options, exists);
  return { copiedFrom: copySourceOf(patch, options), path: gitPathOf(patch.newName!, options), operation };
}
