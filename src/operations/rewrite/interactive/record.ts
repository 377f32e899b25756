/** Asks which uncommitted changes a commit should have. */
import { NO_BYTES } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { WORKING_REV } from '../../../foundation/base/types';
import type { WhitespaceOptions } from '../../../foundation/diff/options';
import { exactFiles, type Matcher } from '../../../foundation/match/matcher';
import { checkPath } from '../../../foundation/match/repo-path';
import { Repository } from '../../../repository/repository';
import { checkNamedFiles, type CommitOptions, refuseFile } from '../../commit/commit';
import { applyChanges } from './changes';
import { type Choice, chooseChanges, requireInteractive } from './choose';

export { requireInteractive };

/** With `--verbose`: the files whose content is made from the parent's version, and those that then get changes. */
function noteAssembly({ ui }: Repository, choices: Choice[]): void {
  const rebuilt = choices.filter(
    ({ pair, isEdited }) => pair.after !== undefined && (isEdited || pair.before === pair.after),
  );
  if (!rebuilt.length) return;
  ui.note('resolving manifests\n');
  const originals = rebuilt.flatMap(({ pair }) => (pair.copy === 'copy' ? [] : (pair.before ?? [])));
  for (const path of originals.sort()) ui.note(`getting ${path}\n`);
  for (const { pair, changes, isEdited } of rebuilt)
    if (changes ? changes.length : isEdited) ui.note(`patching file ${pair.after}\n`);
}

/** Undefined if none was chosen. The working folder stays as it is. */
export async function chooseForCommit(
  repo: Repository,
  matcher: Matcher,
  whitespace: WhitespaceOptions = {},
): Promise<Required<Pick<CommitOptions, 'matcher' | 'contents'>> | undefined> {
  const { ui } = repo;
  requireInteractive(ui);
  const working = repo.context(WORKING_REV);
  const { p1, parents } = working;
  if (parents.length > 1) throw new HgError('INPUT', 'cannot partially commit a merge (use "hg commit" instead)');
  checkNamedFiles(repo, matcher, working.statusSince(p1, matcher, { onBadFile: refuseFile }), refuseFile);
  const choices = await chooseChanges(p1, working, matcher, { verb: 'record', command: 'commit', matcher, whitespace });
  if (!choices.length) {
    ui.status('no changes to record\n');
    return undefined;
  }
  noteAssembly(repo, choices);
  const paths = choices.flatMap(({ pair }) =>
    [pair.after, pair.copy === 'copy' ? undefined : pair.before].filter((path) => path !== undefined),
  );
  for (const path of paths) checkPath(repo.root, path);
  const contents = choices.flatMap(({ pair: { before, after }, changes }) =>
    changes ? [[after!, applyChanges(before === undefined ? NO_BYTES : p1.file(before).data(), changes)] as const] : [],
  );
  return { matcher: exactFiles([...new Set(paths)]), contents: new Map(contents) };
}
