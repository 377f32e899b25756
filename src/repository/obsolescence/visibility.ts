import type { Rev } from '../../foundation/base/types';
import { bookmarksOf } from '../names/bookmarks';
import { derived } from '../derived';
import { ancestors, lowest } from '../graph/graph';
import { obsoleteRevs } from './obsolescence';
import { ARCHIVED, phasesOf, SECRET } from '../names/phases';
import type { Repository } from '../repository';
import { parseTagFile } from '../names/tag-file';
import { workingParents } from '../working-parents';

/** Changesets that the user is looking at stay visible, whatever happened to them. */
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
  if ([...repo.layout.requirements].some((name) => name.includes('-phase'))) {
    phasesOf(repo).forEach((phase, rev) => phase >= ARCHIVED && hidden.add(rev));
  }
  if (hidden.size)
    revealNeeded(repo, hidden, view.options.isServed ? [...bookmarksOf(repo).values()] : pinnedRevs(repo));
  if (view.options.isServed) phasesOf(repo).forEach((phase, rev) => phase >= SECRET && hidden.add(rev));
  return hidden;
});

function revealNeeded(repo: Repository, hidden: Set<Rev>, pinned: Rev[]): void {
  for (const rev of pinned) hidden.delete(rev);
  const first = lowest(hidden);
  const visible = [...repo.revs(first)].filter((rev) => !hidden.has(rev));
  for (const rev of ancestors(repo, visible, first)) hidden.delete(rev);
}
