import { WORKING_REV } from '../../../foundation/base/types';
import { exactFiles, type Matcher } from '../../../foundation/match/matcher';
import type { RevertChooser } from '../../revert';
import { Changeset } from '../../../repository/changesets/context';
import { confirm } from '../../../foundation/ui/prompt';
import { pathShower } from '../../../repository/workdir/path-display';
import { applyChanges, reverseChange } from './changes';
import { chooseChanges } from './choose';

/** Asks which changes a revert should take back. */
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
      const [from, to] = discards ? [target, working] : [working, target];
      const choices = await chooseChanges(from, to, exactFiles(paths), {
        verb: discards ? 'discard' : 'apply',
        matcher,
      });
      return new Map(
        choices.map(({ pair, changes }) => {
          const path = (pair.after ?? pair.before)!;
          return [
            path,
            changes
              ? applyChanges(working.file(path).data(), discards ? changes.map(reverseChange) : changes)
              : target.file(path).data(),
          ];
        }),
      );
    },
  };
}
