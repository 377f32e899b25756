/** Asks which uncommitted changes a commit should have. */
import { NO_BYTES } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { WORKING_REV } from '../../../foundation/base/types';
import type { WhitespaceOptions } from '../../../foundation/diff/options';
import { exactFiles, type Matcher } from '../../../foundation/match/matcher';
import { checkPath } from '../../../foundation/match/repo-path';
import type { Status } from '../../../repository/changesets/status';
import { Repository } from '../../../repository/repository';
import { MergeState } from '../../../repository/workdir/merge-state';
import { checkNamedFiles, type CommitOptions, refuseFile } from '../../commit/commit';
import { applyChosen } from './apply-chosen';
import { type Choice, chooseChanges, requireInteractive } from './choose';

export { requireInteractive };

/** With `--verbose`: the files whose content is made from the parent's version, and those that then get changes. */
function noteAssembly({ ui }: Repository, rebuilt: Choice[], { modified, removed }: Status, revertsAll: boolean): void {
  ui.note('resolving manifests\n');
  const originals = new Set(rebuilt.map(({ pair }) => pair.before));
  for (const path of [...modified, ...removed].sort())
    if (revertsAll || originals.has(path)) ui.note(`getting ${path}\n`);
  for (const { pair, changes, isBinary } of rebuilt)
    if (isBinary || changes?.length) ui.note(`patching file ${pair.after}\n`);
}

/** Undefined if none was chosen. The working folder stays as it is. With `revertsAll`, `--verbose` names the files that were not chosen too. */
export async function chooseForCommit(
  repo: Repository,
  matcher: Matcher,
  whitespace: WhitespaceOptions = {},
  revertsAll = false,
): Promise<Required<Pick<CommitOptions, 'matcher' | 'contents'>> | undefined> {
  const { ui } = repo;
  requireInteractive(ui);
  const working = repo.context(WORKING_REV);
  const { p1, parents } = working;
  if (parents.length > 1) throw new HgError('INPUT', 'cannot partially commit a merge (use "hg commit" instead)');
  const status = working.statusSince(p1, matcher, { onBadFile: refuseFile });
  checkNamedFiles(repo, matcher, status, refuseFile);
  const choices = await chooseChanges(p1, working, matcher, { verb: 'record', command: 'commit', matcher, whitespace });
  if (!choices.length) {
    ui.status('no changes to record\n');
    return undefined;
  }
  const rebuilt = choices.filter(({ pair }) => pair.after !== undefined);
  if (rebuilt.length || revertsAll) {
    noteAssembly(repo, rebuilt, status, revertsAll);
    // The user has seen each line that is committed, so the conflicts of an update no longer stand in the way.
    MergeState.clear(repo);
  }
  // The removal of a copy's source comes along with the copy.
  const removed = new Set(status.removed);
  const paths = choices.flatMap(({ pair: { before, after } }) =>
    [after, before !== undefined && removed.has(before) ? before : undefined].filter((path) => path !== undefined),
  );
  for (const path of paths) checkPath(repo.root, path);
  const contents = choices.flatMap(({ pair: { before, after }, changes }) =>
    changes
      ? [
          [
            after!,
            applyChosen(repo, after!, before === undefined ? NO_BYTES : p1.file(before).data(), changes),
          ] as const,
        ]
      : [],
  );
  return { matcher: exactFiles([...new Set(paths)]), contents: new Map(contents) };
}
