/** The three-way merge of one subrepository's pin, apart from its questions and its effects. */
import type { Pin } from '../../../repository/changesets/subrepo-pins';

export interface PinVersions {
  ours?: Pin;
  theirs?: Pin;
  base?: Pin;
  /** Whether our subrepository has edits, or has another changeset checked out than `ours` names. */
  isDirty: boolean;
}

export type PinOutcome = 'ours' | 'theirs' | 'removed';
export type PinConflict = 'sources' | 'revisions' | 'changed-removed' | 'removed-changed';

function isSame(left: Pin | undefined, right: Pin | undefined): boolean {
  return left?.source === right?.source && left?.revision === right?.revision && left?.kind === right?.kind;
}

function mergeChangedPins(ours: Pin, theirs: Pin, { base, isDirty }: PinVersions): PinOutcome | PinConflict {
  if (ours.source !== theirs.source) return 'sources';
  const weMoved = isDirty || ours.revision !== base?.revision;
  return weMoved ? 'revisions' : 'theirs';
}

/** For an update that takes their `.hgsubstate` as it is. A dirty subrepository is checked out even if its pin stays. */
export function replacePin({ ours, theirs, isDirty }: PinVersions): PinOutcome {
  if (!theirs) return 'removed';
  return !isDirty && isSame(ours, theirs) ? 'ours' : 'theirs';
}

/** A side that is unchanged from the base gives way to the other. Two different changes are a conflict. */
export function mergePin(versions: PinVersions): PinOutcome | PinConflict {
  const { ours, theirs, base, isDirty } = versions;
  const weChanged = isDirty || !isSame(ours, base);
  const theyChanged = !isSame(theirs, base);
  const sidesAgree = !isDirty && isSame(ours, theirs);
  if (!theyChanged || sidesAgree) return ours ? 'ours' : 'removed';
  if (!weChanged) return theirs ? 'theirs' : 'removed';
  if (!theirs) return 'changed-removed';
  if (!ours) return 'removed-changed';
  return mergeChangedPins(ours, theirs, versions);
}
