/** Asks which changes a revert should take back. */
import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { exactFiles, type Matcher } from '../../../foundation/match/matcher';
import { confirm } from '../../../foundation/ui/prompt';
import { Changeset } from '../../../repository/changesets/context';
import { pathShower } from '../../../repository/workdir/path-display';
import type { RevertChooser } from '../../revert';
import { applyChanges, reverseChange } from './changes';
import { type Choice, chooseChanges } from './choose';

const QUESTIONS: Record<string, string> = {
  forget: 'forget added file',
  remove: 'remove added file',
  add: 'add new file',
  undelete: 'add back removed file',
};

export function revertChooser(target: Changeset, matcher: Matcher): RevertChooser {
  const { repo } = target;
  const show = pathShower(repo, true);
  return {
    allows: async (path, step) => !QUESTIONS[step] || confirm(repo.ui, `${QUESTIONS[step]} ${show(path)} (Yn)?`, true),
    async versionsOf(paths) {
      const working = repo.context(WORKING_REV);
      const discards = target.rev === working.p1.rev;
      const from = discards ? target : working;
      const to = discards ? working : target;
      const choices = await chooseChanges(from, to, exactFiles(paths), {
        verb: discards ? 'discard' : 'apply',
        matcher,
      });
      const dataOf = (path: RepoPath, { changes, isEdited }: Choice) => {
        if (!changes) return isEdited ? target.file(path).data() : undefined;
        const edits = discards ? changes.map(reverseChange) : changes;
        return edits.length ? applyChanges(working.file(path).data(), edits) : undefined;
      };
      return new Map(
        choices.map((choice) => {
          const path = (choice.pair.after ?? choice.pair.before)!;
          // Discarding takes back lines, but never a mode.
          return [path, { data: dataOf(path, choice), flags: to.flags(path) }];
        }),
      );
    },
  };
}
