/** On Windows and macOS two names that differ only in case are one file, and the second would overwrite the first. */
import { decodeUtf8 } from '../base/bytes';
import { lazy } from '../base/collections';
import { HgError } from '../base/errors';
import { parentFolders } from '../base/paths';
import type { RepoPath } from '../base/types';
import type { Repository } from '../repo/repository';
import { dirstateOf } from '../workdir/dirstate';
import type { Plan } from './plan';

/** macOS also takes a letter with its accent and the two written apart as the same. */
const foldCase = (path: RepoPath): string => (decodeUtf8(path) ?? path).normalize('NFD').toLowerCase();

function ignoresCase({ root }: Repository): boolean {
  return !!root.vfs.disk && root.has('.HG') && !root.vfs.list(root.path).some(([name]) => name === '.HG');
}

/** Tells whether a name is a tracked file's, in any spelling that the disk takes for it. */
export function trackedSpellings(repo: Repository): (path: RepoPath) => boolean {
  const { entries } = dirstateOf(repo);
  const folded = lazy(() => new Set(ignoresCase(repo) ? Array.from(entries.keys(), foldCase) : []));
  return (path) => entries.has(path) || (folded().size > 0 && folded().has(foldCase(path)));
}

function filesAfter(repo: Repository, { actions }: Plan): RepoPath[] {
  const dirstate = dirstateOf(repo);
  const files = new Set([...dirstate.entries.keys()].filter((path) => dirstate.isTracked(path)));
  for (const [path, action] of actions) {
    if (action.type === 'remove' || action.type === 'forget') files.delete(path);
    if (action.type === 'move-local') files.delete(action.from);
    if ('movesLocal' in action && action.movesLocal) files.delete(action.localPath!);
  }
  for (const [path, { type }] of actions) if (!/^(remove|forget|keep)/.test(type)) files.add(path);
  return [...files].sort();
}

function refuseCollisionsAmong(paths: RepoPath[]): void {
  const byFolded = new Map<string, RepoPath>();
  for (const path of paths) {
    const other = byFolded.get(foldCase(path));
    if (other !== undefined) throw new HgError('STATE', `case-folding collision between ${path} and ${other}`);
    byFolded.set(foldCase(path), path);
  }
  for (const path of paths) {
    for (const folder of parentFolders(path)) {
      const file = byFolded.get(foldCase(folder));
      if (file !== undefined && file !== folder)
        throw new HgError('STATE', `case-folding collision between ${file} and directory of ${path}`);
    }
  }
}

export function refuseCaseCollisions(repo: Repository, plan: Plan): void {
  if (ignoresCase(repo)) refuseCollisionsAmong(filesAfter(repo, plan));
}
