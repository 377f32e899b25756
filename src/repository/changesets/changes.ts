/** The differences between two changesets, file by file. */
import { pathBelow } from '../../foundation/base/paths';
import { NULL_REV, type RepoPath, shortNode } from '../../foundation/base/types';
import { type FileChange, type FilePatch, type FileSide, makeFilePatch } from '../../foundation/diff/file-patch';
import type { DiffOptions } from '../../foundation/diff/options';
import { ALL_FILES, type Matcher } from '../../foundation/match/matcher';
import { Changeset, type Context } from './context';
import { pathCopies } from './copies';
import { type FilePair, pairPaths } from './file-pairs';
import { borrowData, type FileVersion } from '../files/file-version';
import { commonAncestorHeads } from '../graph/graph';
import { compareContexts, type StatusOptions } from './status';

export type { FilePair };

export interface ChangeScope extends Pick<StatusOptions, 'onBadFile'> {
  matcher?: Matcher;
  /** Only files in this folder, named from it. */
  root?: RepoPath;
}

export function pairFiles(
  base: Context,
  target: Context,
  tracksCopies: boolean,
  { matcher = ALL_FILES, root = '', onBadFile }: ChangeScope = {},
): FilePair[] {
  const status = compareContexts(base, target, matcher, { onBadFile });
  const isInRoot = (path: RepoPath) => !!pathBelow(root, path);
  // During a merge, the working directory calls a file modified or removed that its first parent never had.
  const added = new Set([...status.added, ...status.modified.filter((path) => !base.has(path))]);
  const removed = new Set(status.removed.filter((path) => base.has(path)));
  const found = tracksCopies && added.size ? pathCopies(base, target, matcher) : [];
  const copies = new Map([...found].filter(([path, source]) => added.has(path) && isInRoot(path) && isInRoot(source)));
  const paths = [...status.modified, ...status.added, ...removed].filter(isInRoot);
  return pairPaths(paths, { added, removed, copies });
}

/** With `read` set to `borrowData`, the change must be used before anything else is read. */
export function loadChange(
  base: Context,
  target: Context,
  { before, after, copy }: FilePair,
  root = '',
  read = (file: FileVersion) => file.data(),
): FileChange {
  const describe = (context: Context, path: RepoPath | undefined) =>
    path === undefined
      ? undefined
      : {
          file: context.file(path),
          path: (root ? '' : (context.repo.options.nesting?.prefix ?? '')) + pathBelow(root, path)!,
          flags: context.flags(path),
          date: context.date,
        };
  const [left, right] = [describe(base, before), describe(target, after)].map(
    (side): FileSide | undefined =>
      side && { path: side.path, flags: side.flags, date: side.date, data: read(side.file) },
  );
  return { before: left, after: right, copy };
}

export function* patchesBetween(
  base: Context,
  target: Context,
  options: DiffOptions,
  scope: ChangeScope = {},
): Generator<[FilePair, FilePatch]> {
  const { ui } = base.repo;
  const nodes = [base, target]
    .filter(({ isWorking }) => !isWorking)
    .map(({ node }) => (ui.isDebug ? node : shortNode(node)));
  for (const pair of pairFiles(base, target, !!options.git, scope)) {
    const patch = makeFilePatch(loadChange(base, target, pair, scope.root, borrowData), nodes, options);
    if (patch) yield [pair, patch];
  }
}

/** Whether a file that a merge lacks was removed by one side already, and not by the merge itself. */
export function wasRemovedBeforeMerge(p1: Changeset, p2: Changeset, path: RepoPath): boolean {
  const versions = [p1, p2].flatMap(({ manifest }) => manifest.get(path) ?? []);
  if (versions.length !== 1) return versions.length === 0;
  // One side removed the file. That settles it only if the other side left the file as it was.
  const kept = versions[0]!;
  const bases = commonAncestorHeads(p1.repo, p1.rev, p2.rev);
  return (bases.length ? bases : [NULL_REV]).every((rev) => {
    const original = new Changeset(p1.repo, rev).manifest.get(path);
    return original?.node === kept.node && original.flags === kept.flags;
  });
}

/** A changeset's list of files, by what happened to each. */
export function classifyChangedFiles(context: Context): Record<'added' | 'modified' | 'removed', RepoPath[]> {
  if (context.isWorking) return compareContexts(context.p1, context);
  const { parents, p1, p2 } = context;
  const added = context.changedFiles.filter((path) => !parents.some((parent) => parent.has(path)));
  const removed = context.changedFiles.filter(
    (path) => !context.has(path) && (parents.length < 2 || !wasRemovedBeforeMerge(p1, p2, path)),
  );
  const others = new Set([...added, ...removed]);
  return { added, removed, modified: context.changedFiles.filter((path) => !others.has(path)) };
}
