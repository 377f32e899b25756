/** Keeps an update from overwriting one file with another on a disk that ignores case. */
import { findCaseCollision, foldCase } from '../../foundation/base/case-folding';
import { lazy } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import type { RepoPath } from '../../foundation/base/types';
import { dirstateOf } from '../../repository/dirstate/dirstate';
import type { Repository } from '../../repository/repository';
import type { Plan } from './plan';

const WRITING_NOTHING = new Set(['remove', 'forget', 'keep', 'keep-absent', 'keep-new', 'path-conflict']);

function ignoresCase({ root }: Repository): boolean {
  return !!root.vfs.disk && root.has('.HG') && !root.vfs.list(root.path).some(([name]) => name === '.HG');
}

/** Tells whether a name is a tracked file's, ignoring case if the disk does. */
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
  for (const [path, { type }] of actions) if (!WRITING_NOTHING.has(type)) files.add(path);
  return [...files].sort();
}

export function refuseCaseCollisions(repo: Repository, plan: Plan): void {
  const collision = ignoresCase(repo) && findCaseCollision(filesAfter(repo, plan));
  if (collision) throw new HgError('STATE', collision);
}
