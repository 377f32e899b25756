/** Divides a choice of files, and a comparison of two changesets, between a repository and its subrepositories. */
import { pathBelow } from '../../../foundation/base/paths';
import { type ByteString, NULL_NODE, WORKING_REV } from '../../../foundation/base/types';
import type { Matcher } from '../../../foundation/match/matcher';
import type { Context } from '../../../repository/changesets/context';
import { Subrepo, subreposOf } from './subrepo';

/** For a matcher that leaves out subrepositories, the one that it was made from. */
const wholes = new WeakMap<Matcher, Matcher>();
export const wholeOf = (matcher: Matcher) => wholes.get(matcher) ?? matcher;

export function withoutSubrepos(context: Context, whole: Matcher): Matcher {
  const folders = whole.named.length ? subreposOf(context).map(({ path }) => path) : [];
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

/** The subrepository's working directory or pinned changeset, whichever goes with `outer`. */
export const stateIn = (subrepo: Subrepo, outer: Context) =>
  outer.isWorking ? subrepo.repo.context(WORKING_REV) : subrepo.pinned;

/** Each subrepository of `base` or `target`, with its state in both. Where it is absent, that is the null revision. */
export function* statePairs(base: Context, target: Context): Generator<[Subrepo, base: Context, target: Context]> {
  const earlier = subreposOf(base);
  const later = subreposOf(target);
  for (const path of new Set([...earlier, ...later].map((one) => one.path).sort())) {
    const before = earlier.find((one) => one.path === path);
    const after = later.find((one) => one.path === path);
    const subrepo = (after ?? before)!;
    if (!subrepo.isReachable) continue;
    const empty = new Subrepo(subrepo.parent, path, { ...subrepo.pin, revision: NULL_NODE }).pinned;
    const from = before ? stateIn(before, base) : empty;
    const to = after || target.isWorking ? stateIn(subrepo, target) : empty;
    if (from && to) yield [subrepo, from, to];
    else {
      const { revision } = (from ? after : before)!.pin;
      base.repo.ui.warn(`warning: error "unknown revision '${revision}'" in subrepository "${subrepo.name}"\n`);
    }
  }
}
