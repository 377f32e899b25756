/** Keeps large files and their stand-ins in step around each command. */
import { toBytes } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { pathBelow } from '../../../foundation/base/paths';
import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES, type Matcher } from '../../../foundation/match/matcher';
import { checkPath } from '../../../foundation/match/repo-path';
import { matchFiles } from '../../../languages/revset/query';
import { requireNoOperation } from '../../../operations/unfinished';
import { statusToShow } from '../../../repository/changesets/status';
import { keepingTrackedOnFailure } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import { addAndRemove } from '../../../repository/workdir/add-remove';
import { pathShower } from '../../../repository/workdir/path-display';
import { WorkingFiles } from '../../../repository/workdir/working-files';
import { dateFrom } from '../../framework/commit-options';
import type { Run, Wrapper } from '../../framework/extension';
import { activityOf, adjusting } from './activity';
import { noteAgreement, updateFiles } from './checkout';
import { copying } from './copy';
import { EXCHANGE_WRAPPERS } from './exchange';
import { listingStates } from './list-states';
import { withoutLarge, withStandIns } from './matching';
import { allLargeFilesOf, FOLDER, isStandIn, largeFilesIn } from './stand-ins';
import { largeStatus, refreshStandIns } from './status';
import { addLarge, forgetLarge, hasLargeFiles, removeLarge } from './tracking';
import { verifying } from './verify';

const CHECKS_OUT = /^(update|merge|pull|unbundle|rebase|histedit|graft|backout|strip|bisect|fetch)$/;

/** The command's patterns, as they would be without large files. */
function plainMatcherOf({ repo, args, options }: Run): Promise<Matcher> {
  const choice = { patterns: args, include: options.include as string[], exclude: options.exclude as string[] };
  return adjusting(
    repo!,
    (matcher) => matcher,
    () => matchFiles(repo!.context(WORKING_REV), choice),
  );
}

/** Runs the core's command on all but the large files, and `others`. */
function onOrdinaryFiles(repo: Repository, proceed: () => Promise<number>, others: RepoPath[] = []): Promise<number> {
  const large = new Set([...allLargeFilesOf(repo), ...others]);
  return large.size || repo.root.has(FOLDER)
    ? adjusting(repo, (matcher) => withoutLarge(matcher, large), proceed)
    : proceed();
}

/** Returns the files that it dealt with. */
function addAndRemoveLarge(repo: Repository, matcher: Matcher, options: Run['options']): RepoPath[] {
  const safeFolders = new Set<RepoPath>();
  for (const path of largeFilesIn(repo.context(WORKING_REV))) checkPath(repo.root, FOLDER + path, safeFolders);
  const deleted = largeStatus(repo, matcher).deleted.filter((path) => !repo.root.has(path));
  // As in `hg`, the emptied folder goes, and the stand-in stays.
  forgetLarge(repo, matcher, deleted, options, (path) => path);
  return [...deleted, ...addLarge(repo, matcher, options)];
}

/** The work of `commit --addremove`, which the core would do for stand-ins too. */
function markNewAndMissing(repo: Repository, matcher: Matcher, options: Run['options']): void {
  // A wrong date is refused before any file is added.
  dateFrom(repo.ui, options.date as string | undefined);
  const large = new Set([...addAndRemoveLarge(repo, matcher, options), ...allLargeFilesOf(repo)]);
  const show = pathShower(repo, matcher.kind !== 'all');
  activityOf(repo).isIgnorant = true;
  if (!addAndRemove(repo, withoutLarge(matcher, large), { similarity: 0, show }))
    throw new HgError('ABORT', 'failed to mark all new/missing files as added/removed');
}

/** A folder that holds a large file is never refused. */
function refuseUnchangedFolders(repo: Repository, matcher: Matcher): void {
  const folders = matcher.named.filter((path) => matcher.kind === 'prefix' && repo.root.hasFolder(FOLDER + path));
  if (!folders.length) return;
  const working = repo.context(WORKING_REV);
  const { modified, added, removed } = statusToShow(working.p1, working, withStandIns(working, matcher), {});
  const unchanged = folders.find(
    (folder) => ![...modified, ...added, ...removed, ...largeFilesIn(working)].some((path) => pathBelow(folder, path)),
  );
  if (unchanged) throw new HgError('ABORT', `${unchanged}: no match under directory!`);
}

const keepInStep: Wrapper = async ({ name, repo, command }, proceed) => {
  if (!repo) return proceed();
  activityOf(repo).command ??= name;
  if (!command.changes && !CHECKS_OUT.test(name)) return proceed();
  noteAgreement(repo);
  try {
    return await proceed();
  } finally {
    // A command that locks for itself has its large files follow each checkout. Where only the dirstate changes, they stay.
    if (command.changes) updateFiles(repo, { isQuiet: true, keepsStandIns: name !== 'rename' });
    // `hg` caches the state of the large files there, and rebuilds the cache if it is missing.
    if (!repo.options.whyReadOnly) repo.hg.remove('largefiles/dirstate');
  }
};

export const wrappers: Record<string, Wrapper> = {
  '*': keepInStep,
  ...EXCHANGE_WRAPPERS,
  verify: verifying,
  debugdirstate: listingStates,
  copy: copying,
  rename: copying,

  async add(run, proceed) {
    const { repo, options } = run;
    if (options.normal && options.large) throw new HgError('ABORT', '--normal cannot be used with --large');
    activityOf(repo!).isIgnorant = true;
    if (options.normal) return proceed();
    return onOrdinaryFiles(repo!, proceed, addLarge(repo!, await plainMatcherOf(run), options));
  },

  /** Only a file among the arguments means its stand-in. */
  log: ({ repo, args }, proceed) => (args.length ? proceed() : adjusting(repo!, (matcher) => matcher, proceed)),

  async addremove(run, proceed) {
    const { repo, options } = run;
    if (!hasLargeFiles(repo!)) return proceed();
    activityOf(repo!).isIgnorant = true;
    return onOrdinaryFiles(repo!, proceed, addAndRemoveLarge(repo!, await plainMatcherOf(run), options));
  },

  async remove(run, proceed) {
    const exitCode = await onOrdinaryFiles(run.repo!, proceed);
    return Math.max(exitCode, removeLarge(run.repo!, await plainMatcherOf(run), run.options));
  },

  async forget(run, proceed) {
    const { repo, options } = run;
    const exitCode = await onOrdinaryFiles(repo!, proceed);
    const matcher = await plainMatcherOf(run);
    forgetLarge(repo!, matcher, Object.values(largeStatus(repo!, matcher)).flat(), options);
    return exitCode;
  },

  async commit(run, proceed) {
    const { repo, options } = run;
    const matcher = await plainMatcherOf(run);
    const standIn = matcher.named.find((path) => isStandIn(`${path}/`));
    if (standIn && !options.interactive && !options.amend)
      throw new HgError('ABORT', `file "${standIn}" is a largefile standin`, 'commit the largefile itself instead');
    const marksFiles = !!options.addremove && hasLargeFiles(repo!);
    const commit = () => {
      if (marksFiles) markNewAndMissing(repo!, matcher, options);
      if (!options.amend && !options.interactive) refuseUnchangedFolders(repo!, matcher);
      if (options.amend && !options.interactive) refreshStandIns(repo!, largeFilesIn(repo!.context(WORKING_REV)));
      return proceed({ options: { ...options, addremove: options.addremove && !marksFiles } });
    };
    requireNoOperation(repo!, ({ allowsCommit }) => allowsCommit);
    return options.addremove ? keepingTrackedOnFailure(repo!, commit) : commit();
  },

  /** Even an update that has nowhere to go brings the stand-ins up to date. */
  async update({ repo }, proceed) {
    const { node } = repo!.context(WORKING_REV).p1;
    const exitCode = await proceed();
    if (repo!.context(WORKING_REV).p1.node === node) refreshStandIns(repo!, largeStatus(repo!, ALL_FILES).modified);
    return exitCode;
  },

  /** The stand-ins go back with the parent, so that the large files show as changed again. */
  async rollback({ repo }, proceed) {
    const before = repo!.context(WORKING_REV);
    const { node } = before.p1;
    const paths = largeFilesIn(before);
    const exitCode = await proceed();
    const working = repo!.context(WORKING_REV);
    const { p1 } = working;
    if (p1.node === node) return exitCode;
    const files = new WorkingFiles(repo!);
    for (const standIn of new Set([...paths, ...largeFilesIn(working)].map((path) => FOLDER + path))) {
      if (!working.has(standIn)) files.remove(standIn);
      else if (p1.has(standIn)) files.write(standIn, p1.file(standIn).data(), p1.flags(standIn));
      else files.write(standIn, toBytes('\n'), '');
    }
    noteAgreement(repo!);
    return exitCode;
  },
};
