import { NO_BYTES } from '../../foundation/base/bytes';
import { asNode, type NodeId, type Rev } from '../../foundation/base/types';
import { bookmarksOf } from '../names/bookmarks';
import { derived } from '../derived';
import { ancestors, lowest } from '../graph/graph';
import { obsoleteRevs } from './obsolescence';
import { ARCHIVED, phasesOf, SECRET } from '../names/phases';
import type { Repository } from '../repository';
import { parseTagFile } from '../names/tag-file';
import { parseConflict, parseRecords, RECORD_TYPE } from '../workdir/merge-records';
import { workingParents } from '../working-parents';

/** What the running command shows of a view although it is hidden. */
const revealed = new WeakMap<Repository, Rev[]>();

export function reveal(view: Repository, revs: Rev[]): void {
  if (view.options.showsHidden) return;
  revealed.set(view, revs);
  view.derivedValues.clear();
}

/** The two sides of a merge that still has conflicts. After a graft or a rebase, only one is a parent. */
function sidesInConflict({ hg }: Repository): NodeId[] {
  const records = parseRecords(hg.read('merge/state2') ?? NO_BYTES);
  const { local, other, file, changeAgainstDeletion, pathConflict } = RECORD_TYPE;
  const ofTypes = (...types: string[]) => records.filter(({ type }) => types.includes(type));
  const isResolved = ofTypes(file, changeAgainstDeletion, pathConflict).every((one) => parseConflict(one).isResolved);
  return isResolved ? [] : ofTypes(local, other).map(({ fields }) => asNode(fields[0]!));
}

/** Bookmarked and locally tagged changesets, and those that the working directory needs, are never hidden. */
function pinnedRevs(repo: Repository): Rev[] {
  const localTags = [...parseTagFile(repo.hg.readString('localtags')).values()].map((history) => history.at(-1)!);
  return [
    ...bookmarksOf(repo).values(),
    ...[...workingParents(repo), ...sidesInConflict(repo), ...localTags].flatMap((node) => repo.findRev(node) ?? []),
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
