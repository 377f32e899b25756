/** The large files' part of `add`, `remove`, `forget` and `addremove`. */
import { toBytes } from '../../../foundation/base/bytes';
import { byKey } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import type { Matcher } from '../../../foundation/match/matcher';
import type { Ui } from '../../../foundation/ui/ui';
import { addOnsOf } from '../../../repository/add-ons';
import type { Repository } from '../../../repository/repository';
import { pathShower } from '../../../repository/workdir/path-display';
import { track, untrack } from '../../../repository/workdir/tracking';
import { walkWorkingFolder } from '../../../repository/workdir/walk';
import { flagsOf } from '../../../repository/workdir/working-directory';
import { WorkingFiles } from '../../../repository/workdir/working-files';
import type { Run } from '../../framework/extension';
import { rootedMatcher } from '../patterns';
import { extensionSetting } from '../settings';
import { noteAgreement } from './checkout';
import { contentPathOf, FOLDER, isStandIn, largeFilesIn } from './stand-ins';
import { largeStatus } from './status';

const MEGABYTE = 2 ** 20;

type Options = Run['options'];

/** In bytes, from megabytes. Nothing is large by its size if it is zero. */
export function leastSize({ config }: Ui, given: ByteString | undefined, usesSetting: boolean): number {
  const text = given || (usesSetting ? extensionSetting(config, 'largefiles.minsize') : '0');
  if (Number.isNaN(Number(text))) throw new HgError('ABORT', `largefiles: size must be number (not ${text})\n`);
  return Number(text) * MEGABYTE || Infinity;
}

/** Whether there are any, in the working directory or in the history. */
export function hasLargeFiles(repo: Repository): boolean {
  if (largeFilesIn(repo.context(WORKING_REV)).length) return true;
  if (!repo.layout.requirements.has('largefiles')) return false;
  const { unfiltered } = repo;
  return [...unfiltered.revs()].some((rev) => unfiltered.context(rev).changedFiles.some(isStandIn));
}

/** Returns the test of whether a new file becomes a large file. The settings count once the repository has any. */
function largeFileTest(repo: Repository, options: Options): (path: RepoPath, size: number) => boolean {
  const { ui } = repo;
  const isInUse = hasLargeFiles(repo);
  const least = leastSize(ui, options.lfsize as ByteString | undefined, isInUse);
  const patterns = rootedMatcher(repo, isInUse ? [...extensionSetting(ui.config, 'largefiles.patterns')] : []);
  return (path, size) => !!options.large || size >= least || patterns.matches(path);
}

function announce(repo: Repository, matcher: Matcher, path: RepoPath, say: (name: ByteString) => ByteString): void {
  if (repo.ui.isVerbose || !matcher.named.includes(path)) repo.ui.status(say(pathShower(repo, true)(path)));
}

/** Returns the files that are added, or would be. */
export function addLarge(repo: Repository, matcher: Matcher, options: Options): RepoPath[] {
  const working = repo.context(WORKING_REV);
  const isLarge = largeFileTest(repo, options);
  for (const path of [...new Set(matcher.named)]
    .filter((one) => working.has(FOLDER + one) && matcher.matches(one))
    .sort())
    repo.ui.warn(`${pathShower(repo, true)(path)} already a largefile\n`);
  const isNew = (path: RepoPath) => !isStandIn(path) && !working.has(path) && !working.has(FOLDER + path);
  const added = [...walkWorkingFolder(repo, matcher, { unknown: true })]
    .sort(byKey)
    .flatMap(([path, stat]) =>
      stat && isNew(path) && contentPathOf(repo, path) && isLarge(path, stat.size) ? [path] : [],
    );
  for (const path of added) {
    announce(repo, matcher, path, (name) => `adding ${name} as a largefile\n`);
    if (options.dryRun) continue;
    for (const addOn of addOnsOf(repo)) addOn.checkTracking?.(path);
    // The file is hashed when it is committed.
    new WorkingFiles(repo).write(FOLDER + path, toBytes('\n'), flagsOf(repo.root.stat(path)) === 'x' ? 'x' : '');
    track(repo, FOLDER + path);
    noteAgreement(repo, path);
  }
  return added;
}

/** `leftOver` gives what is to be deleted with each: by default its stand-in, and not the large file itself. */
export function forgetLarge(
  repo: Repository,
  matcher: Matcher,
  paths: RepoPath[],
  { dryRun }: Options,
  leftOver = (path: RepoPath) => FOLDER + path,
): void {
  for (const path of paths.toSorted()) {
    announce(repo, matcher, path, (name) => `removing ${name}\n`);
    if (dryRun) continue;
    untrack(repo, FOLDER + path);
    new WorkingFiles(repo).remove(leftOver(path));
  }
  noteAgreement(repo);
}

/** Returns the exit code. */
export function removeLarge(repo: Repository, matcher: Matcher, options: Options): number {
  const { modified, added, deleted, clean } = largeStatus(repo, matcher);
  const spared = new Map<RepoPath, string>();
  if (options.after) for (const path of [...modified, ...added, ...clean]) spared.set(path, 'file still exists');
  else {
    for (const path of modified) spared.set(path, 'file is modified (use -f to force removal)');
    for (const path of added) spared.set(path, 'file has been marked for add (use forget to undo)');
  }
  if (options.force) spared.clear();
  for (const [path, reason] of spared) repo.ui.warn(`not removing ${pathShower(repo, true)(path)}: ${reason}\n`);
  const paths = [...modified, ...added, ...deleted, ...clean].filter((path) => !spared.has(path));
  forgetLarge(repo, matcher, paths, options);
  if (!options.dryRun && !options.after)
    for (const path of paths.filter((one) => !added.includes(one))) new WorkingFiles(repo).remove(path);
  return spared.size ? 1 : 0;
}
