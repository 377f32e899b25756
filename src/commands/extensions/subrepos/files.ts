/** Divides a choice of files, and a comparison of two changesets, between a repository and its subrepositories. */
import { parentFolders, pathBelow } from '../../../foundation/base/paths';
import { type ByteString, NULL_REV, WORKING_REV } from '../../../foundation/base/types';
import { filesWhere, type Matcher } from '../../../foundation/match/matcher';
import { checkPath } from '../../../foundation/match/repo-path';
import type { Context } from '../../../repository/changesets/context';
import { pinsOf } from '../../../repository/changesets/subrepo-pins';
import { type Subrepo, subreposOf } from './subrepo';

/** For a matcher that leaves out subrepositories, the one that it was made from. */
const wholes = new WeakMap<Matcher, Matcher>();
export const wholeOf = (matcher: Matcher) => wholes.get(matcher) ?? matcher;

export function withoutSubrepos(context: Context, whole: Matcher): Matcher {
  if (whole.named.every((path) => context.has(path))) return whole;
  const folders = subreposOf(context).map(({ path }) => path);
  const isOwn = (path: ByteString) => folders.every((folder) => pathBelow(folder, path) === undefined);
  if (whole.named.every(isOwn)) return whole;
  const own = {
    ...whole,
    named: whole.named.filter(isOwn),
    matches: (path: ByteString) => isOwn(path) && whole.matches(path),
  };
  wholes.set(own, whole);
  return own;
}

/** Refuses a name that leads through a symlink, or into a repository that is no subrepository. */
export function checkNames(working: Context, { named }: Matcher, allowsSubrepos: boolean): void {
  const { root } = working.repo;
  const isNested = (path: ByteString) => parentFolders(path).some((folder) => root.hasFolder(`${folder}/.hg`));
  for (const path of named.filter(Boolean)) {
    const isInSubrepo = allowsSubrepos && isNested(path) && subreposOf(working).some((one) => one.holds(path));
    if (!isInSubrepo) checkPath(root, path);
  }
}

/** A search leaves out a subrepository's folder, even before there is a repository in it. */
export function outsideSubrepos(working: Context, matcher: Matcher): Matcher {
  const pins = pinsOf(working);
  return { ...matcher, mayMatchBelow: (folder) => !pins.has(folder) && matcher.mayMatchBelow(folder) };
}

/** The subrepository's working directory or pinned changeset, whichever goes with `outer`. */
export const stateIn = (subrepo: Subrepo, outer: Context) =>
  outer.isWorking ? subrepo.repo.context(WORKING_REV) : subrepo.pinned;

/** What `compileIn` makes of a fileset in each subrepository, at any depth. */
export function filesetsInside(outer: Context, compileIn: (place: Context) => Matcher): Matcher[] {
  return subreposOf(outer).flatMap((subrepo) => {
    const inner = subrepo.isReachable ? stateIn(subrepo, outer) : undefined;
    if (!inner) return [];
    const matchers = [subrepo.blameNow(() => compileIn(inner)), ...filesetsInside(inner, compileIn)];
    const { length } = `${subrepo.path}/`;
    return matchers.map((one) => filesWhere((path) => subrepo.holds(path) && one.matches(path.slice(length))));
  });
}

/**
 * Each subrepository of `base` or `target`, with the states to compare. Where `base` lacks it, that is the null revision,
 * and where `target` does, its working directory.
 */
export function* statePairs(
  base: Context,
  target: Context,
  isWanted: (subrepo: Subrepo) => boolean = () => true,
): Generator<[Subrepo, base: Context, target: Context]> {
  const earlier = subreposOf(base);
  const later = subreposOf(target);
  for (const path of new Set([...earlier, ...later].map((one) => one.path).sort())) {
    const before = earlier.find((one) => one.path === path);
    const after = later.find((one) => one.path === path);
    const subrepo = (after ?? before)!;
    if (!subrepo.isReachable) continue;
    subrepo.open();
    if (!isWanted(subrepo)) continue;
    const from = before ? before.pinned : subrepo.repo.context(NULL_REV);
    const to = after ? stateIn(after, target) : subrepo.repo.context(WORKING_REV);
    if (from && to) yield [subrepo, from, to];
    else {
      const { revision } = (from ? after : before)!.pin;
      base.repo.ui.warn(`warning: error "unknown revision '${revision}'" in subrepository "${subrepo.name}"\n`);
    }
  }
}
