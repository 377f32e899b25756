/** Which changesets `log`, `grep` and `churn` count as changing some files. */
import { type RepoPath, type Rev, WORKING_REV } from '../../../foundation/base/types';
import type { Matcher } from '../../../foundation/match/matcher';
import { type PatternChoice, patternKind } from '../../../foundation/match/patterns';
import { matchFiles } from '../../../languages/revset/query';
import { Changeset } from '../../../repository/changesets/context';
import { linkedRevs } from '../../../repository/files/file-history';
import type { Repository } from '../../../repository/repository';

const hasFilelog = (repo: Repository, path: RepoPath) => repo.store.filelog(path).length > 0;

/** Whether any of the names was ever a file or a folder. */
export function namesAnythingStored(repo: Repository, { named }: Matcher): boolean {
  const { manifest } = new Changeset(repo, repo.tip);
  const hadFolder = (folder: RepoPath) =>
    repo.store.files.dataFiles().some(({ name }) => name.startsWith(`data/${folder}/`));
  return named.some((path) => !path || hasFilelog(repo, path) || manifest.hasFolder(path) || hadFolder(path));
}

/** Whether filelogs tell the changesets: each name is a file with a history, or none has one. */
export function filelogsSuffice(repo: Repository, matcher: Matcher): boolean {
  if (matcher.kind === 'pattern') return false;
  return matcher.named.every((path) => hasFilelog(repo, path)) || !namesAnythingStored(repo, matcher);
}

export function changesetTest(repo: Repository, matcher: Matcher): (rev: Rev) => boolean {
  return (rev) => repo.context(rev).changedFiles.some((path) => matcher.matches(path));
}

/**
 * Filelogs are quick, but have no removals, and only the first of several changesets with the same version.
 * A name with a kind, such as `path:a`, stands only for files of the working directory.
 */
export function filelogTest(repo: Repository, { patterns = [] }: PatternChoice): (rev: Rev) => boolean {
  const working = repo.context(WORKING_REV);
  const paths = patterns.flatMap((pattern) => {
    const matcher = matchFiles(working, { patterns: [pattern] });
    return patternKind(pattern) ? working.paths(matcher) : matcher.named;
  });
  const linked = new Set(paths.flatMap((path) => linkedRevs(repo, path)));
  return (rev) => linked.has(rev);
}
