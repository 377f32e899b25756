/** Large files cannot be merged by their lines, so the user chooses. */
import { type Bytes, toByteString } from '../../../foundation/base/bytes';
import { trim } from '../../../foundation/base/strings';
import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { choose } from '../../../foundation/ui/prompt';
import type { AdjustablePlan, MergeFacts, MergeShare } from '../../../repository/add-ons';
import type { Changeset } from '../../../repository/changesets/context';
import type { Status } from '../../../repository/changesets/status';
import type { Repository } from '../../../repository/repository';
import { setState } from '../../../repository/workdir/tracking';
import { noteAgreement, updateFiles } from './checkout';
import { fileOf, FOLDER, isStandIn } from './stand-ins';
import { largeStatus, refreshStandIns } from './status';

export async function chooseSide(
  { ui }: Repository,
  path: RepoPath,
  versions: { local: Bytes; other: Bytes; base?: Bytes },
): Promise<'local' | 'other' | undefined> {
  if (!isStandIn(path)) return undefined;
  const [local, other, base] = [versions.local, versions.other, versions.base].map((data) =>
    data ? trim(toByteString(data)) : '',
  );
  if (other === base || other === local) return 'local';
  if (local === base) return 'other';
  const question =
    `largefile ${fileOf(path)} has a merge conflict\nancestor was ${base}\n` +
    `you can keep (l)ocal ${local} or take (o)ther ${other}.\nwhat do you want to do?`;
  return (await choose(ui, question, ['&Local', '&Other'], 'l')) === 'l' ? 'local' : 'other';
}

/** A file that one side has as a large file, and the other as an ordinary one. Each side's name is the tracked one. */
interface KindConflict {
  mine: RepoPath;
  theirs: RepoPath;
}

function findKindConflicts(repo: Repository, { actions }: AdjustablePlan): KindConflict[] {
  const working = repo.context(WORKING_REV);
  const arriving = [...actions].filter(([, { type }]) => type === 'get' || type === 'deleted-changed');
  return arriving
    .map(([theirs]) => ({ theirs, mine: isStandIn(theirs) ? fileOf(theirs) : FOLDER + theirs }))
    .filter(({ mine }) => working.has(mine) && actions.get(mine)?.type !== 'remove');
}

async function prefersTheirs({ ui }: Repository, { mine, theirs }: KindConflict): Promise<boolean> {
  const question = isStandIn(theirs)
    ? `remote turned local normal file ${mine} into a largefile\nuse (l)argefile or keep (n)ormal file?`
    : `remote turned local largefile ${theirs} into a normal file\nkeep (l)argefile or use (n)ormal file?`;
  const prefersLarge = (await choose(ui, question, ['&Largefile', '&Normal file'], 'l')) === 'l';
  return prefersLarge === isStandIn(theirs);
}

/** `isQuiet` is for commands that merge many times. */
export function joinMerge(other: Changeset, status: Status, facts: MergeFacts, isQuiet: boolean): MergeShare {
  const { repo } = other;
  const { isBranchMerge, isForced } = facts;
  const unclean = largeStatus(repo, ALL_FILES);
  refreshStandIns(repo, unclean.modified, status);
  noteAgreement(repo);
  const overwrites = isForced && !isBranchMerge;
  const discarded = overwrites ? [...unclean.modified, ...unclean.deleted, ...unclean.added] : [];
  const kept: KindConflict[] = [];
  return {
    async adjust(plan) {
      for (const conflict of overwrites ? [] : findKindConflicts(repo, plan)) {
        const { mine, theirs } = conflict;
        if (await prefersTheirs(repo, conflict)) {
          plan.actions.set(mine, { type: 'remove' });
          plan.actions.set(theirs, { type: 'get', flags: other.flags(theirs) });
        } else {
          plan.actions.delete(mine);
          plan.actions.delete(theirs);
          kept.push(conflict);
        }
      }
    },
    afterRecording() {
      // After an update, the kind that was kept is a change from the new parent.
      for (const { mine, theirs } of isBranchMerge ? [] : kept) {
        setState(repo, mine, { isTracked: true });
        setState(repo, theirs, { inFirstParent: true });
      }
      updateFiles(repo, { also: discarded, isQuiet });
    },
  };
}
