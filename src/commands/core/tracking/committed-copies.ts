/** `copy` and `rename` with `--at-rev`. */
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { checkPath, toRepoPath } from '../../../foundation/match/repo-path';
import { matchFiles } from '../../../languages/revset/query';
import { requireRewritable } from '../../../operations/rewrite/checks';
import { replaceCopies } from '../../../operations/rewrite/replace-copies';
import { Changeset, type Context } from '../../../repository/changesets/context';
import { recordedCopies } from '../../../repository/changesets/copies';
import { pathShower, warnOfBadFiles } from '../../../repository/workdir/path-display';
import type { Values } from '../../framework/command';
import { patternChoice, type patternOptions } from '../../framework/common-options';
import { requireDestination, warnOfNoCopy } from './copy-plan';

type Options = Values<typeof patternOptions> & { forget?: boolean; dryRun?: boolean };

/** Though `hg` rewrites the changeset in memory, it needs a working folder that it can read, and checks the files against it. */
function checkRewrittenPaths(old: Changeset): void {
  const working = old.repo.context(WORKING_REV);
  working.statusSince(working.p1, ALL_FILES, {});
  for (const path of old.changedFiles) if (old.has(path)) checkPath(old.repo.root, path);
}

function unmark(old: Changeset, args: ByteString[], options: Options): Promise<void> {
  const { repo } = old;
  requireRewritable(repo, [old.rev], 'uncopy');
  const matcher = matchFiles(old, patternChoice(args, options));
  checkRewrittenPaths(old);
  const copies = recordedCopies(old);
  for (const path of old.paths(matcher))
    if (!copies.delete(path) && matcher.named.includes(path)) warnOfNoCopy(repo, path);
  // Names that the changeset lacks are reported last.
  old.paths(matcher, warnOfBadFiles(repo));
  return replaceCopies(old, copies, 'uncopy');
}

async function mark(old: Changeset, args: ByteString[], options: Options): Promise<void> {
  const { repo, p1 } = old;
  requireDestination(args);
  requireRewritable(repo, [old.rev], 'uncopy');
  const target = toRepoPath(repo.root, repo.ui.host.cwd, args.at(-1)!);
  const shown = pathShower(repo, true)(target);
  if (old.manifest.hasFolder(target))
    throw new HgError('INPUT', `${shown}: --at-rev does not support a directory as destination`);
  if (!old.has(target)) throw new HgError('INPUT', `${shown}: copy destination does not exist in ${old.shortName}`);
  const [source, another] = args
    .slice(0, -1)
    .flatMap((pattern) => p1.paths(matchFiles(p1, patternChoice([pattern], options)), warnOfBadFiles(repo)));
  if (source === undefined) throw new HgError('INPUT', 'no files to copy');
  if (another !== undefined) throw new HgError('INPUT', '--at-rev requires a single source');
  checkRewrittenPaths(old);
  if (!options.dryRun) await replaceCopies(old, recordedCopies(old).set(target, source), 'copy');
}

export function changeCommittedCopies(
  { repo, rev, parents }: Context,
  args: ByteString[],
  options: Options,
): Promise<void> {
  if (parents.length > 1) throw new HgError('INPUT', 'cannot mark/unmark copy in merge commit');
  return (options.forget ? unmark : mark)(new Changeset(repo, rev), args, options);
}
