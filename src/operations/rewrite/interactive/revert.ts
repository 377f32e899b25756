/** Asks which changes a revert should take back. */
import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { exactFiles, type Matcher } from '../../../foundation/match/matcher';
import { confirm } from '../../../foundation/ui/prompt';
import type { Changeset } from '../../../repository/changesets/context';
import { pathShower } from '../../../repository/workdir/path-display';
import type { ChosenVersions, RevertChooser } from '../../revert';
import { applyChosen } from './apply-chosen';
import { type Change, reverseChange } from './changes';
import { chooseChanges } from './choose';

const QUESTIONS: Record<string, string> = {
  forget: 'forget added file',
  remove: 'remove added file',
  add: 'add new file',
  undelete: 'add back removed file',
};

async function chooseVersions(target: Changeset, paths: RepoPath[], matcher: Matcher): Promise<ChosenVersions> {
  const { repo } = target;
  const working = repo.context(WORKING_REV);
  const keeps = repo.ui.config.value('experimental.revert.interactive.select-to-keep');
  const isToParent = target.rev === working.p1.rev;
  const discards = isToParent && !keeps;
  const from = isToParent ? target : working;
  const to = isToParent ? working : target;
  const verbToParent = keeps ? 'keep' : 'discard';
  const questions = { verb: isToParent ? verbToParent : 'apply', command: 'revert', matcher } as const;
  const versions: ChosenVersions = new Map();
  for (const { pair, changes, isBinary } of await chooseChanges(from, to, exactFiles(paths), questions)) {
    const path = (pair.after ?? pair.before)!;
    // Only lines can be discarded. For a mode or binary content, the side that the changes lead to counts.
    const whole = { data: isBinary ? () => to.file(path).data() : undefined, flags: to.flags(path), hasLines: false };
    const withLines = (lines: Change[]) =>
      discards
        ? applyChosen(repo, path, to.file(path).data(), lines.map(reverseChange))
        : applyChosen(repo, path, from.file(pair.before ?? path).data(), lines);
    versions.set(path, changes?.length ? { ...whole, data: () => withLines(changes), hasLines: true } : whole);
  }
  return versions;
}

export function revertChooser(target: Changeset, matcher: Matcher): RevertChooser {
  const { repo } = target;
  const show = pathShower(repo, true);
  return {
    async allows(path, step) {
      // This one question names its file from the root.
      const name = step === 'undelete' ? path : show(path);
      return !QUESTIONS[step] || confirm(repo.ui, `${QUESTIONS[step]} ${name} (Yn)?`, true);
    },
    versionsOf: (paths) => chooseVersions(target, paths, matcher),
  };
}
