/** Asks which changes a revert should take back. */
import type { Bytes } from '../../../foundation/base/bytes';
import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { exactFiles, type Matcher } from '../../../foundation/match/matcher';
import { confirm } from '../../../foundation/ui/prompt';
import { Changeset } from '../../../repository/changesets/context';
import { pathShower } from '../../../repository/workdir/path-display';
import type { RevertChooser } from '../../revert';
import { applyChanges, reverseChange } from './changes';
import { chooseChanges } from './choose';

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
    async contentsOf(paths) {
      const working = repo.context(WORKING_REV);
      const discards = target.rev === working.p1.rev;
      const from = discards ? target : working;
      const to = discards ? working : target;
      const choices = await chooseChanges(from, to, exactFiles(paths), {
        verb: discards ? 'discard' : 'apply',
        matcher,
      });
      const contents = new Map<RepoPath, Bytes>();
      for (const { pair, changes, isEdited } of choices) {
        if (changes ? !changes.length : !isEdited) continue;
        const path = (pair.after ?? pair.before)!;
        const edits = discards ? changes?.map(reverseChange) : changes;
        contents.set(path, edits ? applyChanges(working.file(path).data(), edits) : target.file(path).data());
      }
      return contents;
    },
  };
}
