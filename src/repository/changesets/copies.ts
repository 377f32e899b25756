/** Finds which files of one changeset are copies of another's. Maps go from destination to source. */
import { byKey } from '../../foundation/base/collections';
import { NULL_REV, type RepoPath } from '../../foundation/base/types';
import { ALL_FILES, type Matcher } from '../../foundation/match/matcher';
import { Changeset, type Context } from './context';
import { fileAncestors } from '../files/file-history';
import { commonAncestor } from '../graph/graph';

export type Copies = Map<RepoPath, RepoPath>;

function chain(first: Copies, second: ReadonlyMap<RepoPath, RepoPath>): Copies {
  return new Map([...first, ...[...second].map(([target, source]) => [target, first.get(source) ?? source] as const)]);
}

/** Traces each file that `target` has and its ancestor `base` lacks, back to a version in `base` or `alsoIn`. */
function forwardCopies(base: Changeset, target: Context, matcher: Matcher, alsoIn?: Changeset): Copies {
  if (!(target instanceof Changeset)) {
    const pending = [...target.pendingCopies()].filter(([path]) => matcher.matches(path));
    return chain(forwardCopies(base, target.p1, ALL_FILES, alsoIn), new Map(pending));
  }
  const copies: Copies = new Map();
  const [parent, secondParent] = target.parents;
  const touched = parent!.rev === base.rev && !secondParent ? new Set(target.changedFiles) : undefined;
  for (const { path, before } of base.manifest.changesTo(target.manifest)) {
    if (before || !matcher.matches(path) || (touched && !touched.has(path))) continue;
    for (const { path: source, node } of fileAncestors(target.file(path))) {
      if (base.manifest.get(source)?.node !== node && alsoIn?.manifest.get(source)?.node !== node) continue;
      copies.set(path, source);
      break;
    }
  }
  return copies;
}

/** Going back in time, only renames can be undone: a copy whose source is still there just disappears. */
function backwardRenames(from: Context, ancestor: Changeset, matcher: Matcher): Copies {
  const renames = [...forwardCopies(ancestor, from, ALL_FILES)].filter(
    ([, source]) => matcher.matches(source) && !from.has(source),
  );
  // Of several renames of one file, the last in name order is the one undone.
  return new Map(renames.sort(byKey).map(([target, source]) => [source, target]));
}

export function pathCopies(from: Context, to: Context, matcher: Matcher = ALL_FILES): Copies {
  if (from.rev === to.rev || from.rev === NULL_REV || to.rev === NULL_REV) return new Map();
  const committed = (context: Context) => (context.isWorking ? context.p1 : context).rev;
  const ancestor = new Changeset(from.repo, commonAncestor(from.repo, committed(from), committed(to)));
  let copies: Copies;
  if (ancestor.rev === from.rev) copies = forwardCopies(ancestor, to, matcher);
  else if (ancestor.rev === to.rev) copies = backwardRenames(from, ancestor, matcher);
  else {
    const unrelated = ancestor.rev === NULL_REV && from instanceof Changeset ? from : undefined;
    const backward = backwardRenames(from, ancestor, ALL_FILES);
    copies = chain(backward, forwardCopies(ancestor, to, matcher, unrelated));
  }
  return new Map(
    [...copies].filter(
      ([target, source]) => target !== source && matcher.matches(target) && from.has(source) && to.has(target),
    ),
  );
}

/** The copies that a changeset records itself. */
export function recordedCopies(context: Context): Copies {
  const present = context.changedFiles.filter((path) => context.has(path));
  return new Map(
    present.flatMap((path) => {
      const source = context.file(path).copiedFrom();
      return source === undefined ? [] : [[path, source] as const];
    }),
  );
}
