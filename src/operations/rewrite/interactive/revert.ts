/** Asks which changes a revert should take back. */
import type { Bytes } from '../../../foundation/base/bytes';
import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { exactFiles, type Matcher } from '../../../foundation/match/matcher';
import { confirm } from '../../../foundation/ui/prompt';
import type { Changeset, Context } from '../../../repository/changesets/context';
import { pathShower } from '../../../repository/workdir/path-display';
import type { ChosenVersions, RevertChooser } from '../../revert';
import { applyChanges, reverseChange } from './changes';
import { type Choice, chooseChanges } from './choose';

const QUESTIONS: Record<string, string> = {
  forget: 'forget added file',
  remove: 'remove added file',
  add: 'add new file',
  undelete: 'add back removed file',
};

/** A file's content with the chosen changes, which lead from `from` to `to`. Undefined if no line of it was chosen. */
function contentAfter(from: Context, to: Context, path: RepoPath, { changes, isEdited }: Choice): Bytes | undefined {
  if (!changes) return isEdited ? to.file(path).data() : undefined;
  return changes.length ? applyChanges(from.file(path).data(), changes) : undefined;
}

const reversed = (choice: Choice): Choice => ({ ...choice, changes: choice.changes?.map(reverseChange) });

async function chooseVersions(target: Changeset, paths: RepoPath[], matcher: Matcher): Promise<ChosenVersions> {
  const { repo } = target;
  const working = repo.context(WORKING_REV);
  const choose = async (verb: string, from: Context, to: Context) => {
    const choices = await chooseChanges(from, to, exactFiles(paths), { verb, command: 'revert', matcher });
    return new Map(choices.map((choice) => [(choice.pair.after ?? choice.pair.before)!, choice]));
  };
  const versions: ChosenVersions = new Map();
  if (target.rev !== working.p1.rev) {
    for (const [path, choice] of await choose('apply', working, target))
      versions.set(path, { data: contentAfter(working, target, path, choice), flags: target.flags(path) });
  } else if (repo.ui.config.value('experimental.revert.interactive.select-to-keep')) {
    const kept = await choose('keep', target, working);
    for (const path of paths) {
      const data = kept.has(path) && contentAfter(target, working, path, kept.get(path)!);
      versions.set(path, {
        data: data || target.file(path).data(),
        flags: (kept.has(path) ? working : target).flags(path),
      });
    }
  } else {
    // Discarding takes back lines, but never a mode.
    for (const [path, choice] of await choose('discard', target, working))
      versions.set(path, { data: contentAfter(working, target, path, reversed(choice)), flags: working.flags(path) });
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
