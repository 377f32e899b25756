import type { Rev } from '../../foundation/base/types';
import { bookmarksOf } from '../names/bookmarks';
import { derived } from '../derived';
import { ancestors, lowest } from '../graph/graph';
import { obsoleteRevs } from './obsolescence';
import { ARCHIVED, phasesOf, SECRET } from '../names/phases';
import type { Repository } from '../repository';
import { parseTagFile } from '../names/tag-file';
import { workingParents } from '../working-parents';

/** What the running command shows of a view although it is hidden. */
const revealed = new WeakMap<Repository, Rev[]>();

export function reveal(view: Repository, revs: Rev[]): void {
  if (view.options.showsHidden) return;
  revealed.set(view, revs);
  view.derivedValues.clear();
}

/** Bookmarked and locally tagged changesets, and the working directory's parents, are never hidden. */
function pinnedRevs(repo: Repository): Rev[] {
  const localTags = [...parseTagFile(repo.hg.readString('localtags')).values()].map((history) => history.at(-1)!);
  return [
    ...bookmarksOf(repo).values(),
    ...[...workingParents(repo), ...localTags].flatMap((node) => repo.findRev(node) ?? []),
  ];
}

/** Obsolete and archived changesets that nothing visible descends from. */
export const hiddenRevs = derived((view): ReadonlySet<Rev> => {
  const repo = view.unfiltered;
  const hidden = new Set(obsoleteRevs(repo));
  const hideFromPhase = (least: number) =>
    phasesOf(repo).forEach((phase, rev) => {
      if (phase >= least) hidden.add(rev);
    });
  const hasHidingPhases = [...repo.layout.requirements].some((name) => name.includes('-phase'));
  if (hasHidingPhases) hideFromPhase(ARCHIVED);
  if (hidden.size) revealNeeded(repo, hidden, [...pinnedRevs(repo), ...(revealed.get(view) ?? [])]);
  if (view.options.isServed) hideFromPhase(SECRET);
  return hidden;
});

/** Takes the pinned changesets out of `hidden`, and then the ancestors of all that is visible. */
function revealNeeded(repo: Repository, hidden: Set<Rev>, pinned: Rev[]): void {
  for (const rev of pinned) hidden.delete(rev);
  const first = lowest(hidden);
  const visible = [...repo.revs(first)].filter((rev) => !hidden.has(rev));
  for (const rev of ancestors(repo, visible, first)) hidden.delete(rev);
}
