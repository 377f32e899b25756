/** What `copy` and `rename` share. */
import { FileError, HgError } from '../../../foundation/base/errors';
import { dirname } from '../../../foundation/base/paths';
import { splitAtNewlines } from '../../../foundation/base/strings';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { checkPath } from '../../../foundation/match/repo-path';
import { matchFiles, querySingle } from '../../../languages/revset/query';
import { addOnsOf, presentPath } from '../../../repository/add-ons';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import { pathShower, warnOfBadFiles } from '../../../repository/workdir/path-display';
import { checkPortable, recordCopy, setCopySource, untrack } from '../../../repository/workdir/tracking';
import { copyKeepingLinks, missingFileError, WorkingFiles } from '../../../repository/workdir/working-files';
import { atMostOne, flag, text, type Values } from '../../framework/command';
import { dryRunOption } from '../../framework/commit-options';
import { patternChoice, patternOptions } from '../../framework/common-options';
import { type Move, planMoves, warnOfNoCopy } from './copy-plan';

export const COPY_OPTIONS = {
  forget: flag('', 'take the record of a copy away from the named files'),
  after: flag('A', 'record what was done already'),
  atRev: text('', 'REV', 'change the record in this changeset, which is rewritten'),
  force: flag('f', 'replace an existing file'),
  ...patternOptions,
  ...dryRunOption,
};

export type CopyOptions = Values<typeof COPY_OPTIONS>;

class Copier {
  private readonly show: (path: RepoPath) => ByteString;
  /** The source of each target so far, to notice two sources with one target. */
  private readonly sourceOf = new Map<RepoPath, RepoPath>();
  private readonly files: WorkingFiles;

  constructor(
    private readonly repo: Repository,
    private readonly options: CopyOptions,
    private readonly isRename: boolean,
  ) {
    this.show = pathShower(repo, true);
    this.files = new WorkingFiles(repo, { removesBehindLinks: true });
  }

  /** Returns whether it worked. */
  perform(move: Move): boolean {
    const { repo, options } = this;
    checkPath(repo.root, move.target);
    checkPath(repo.root, presentPath(repo, move.target));
    checkPortable(repo.ui, move.target);
    const isMissing = !options.after && !options.dryRun && !this.exists(move.source);
    const problem = this.obstacle(move) ?? this.transfer(move, isMissing);
    if (problem) {
      for (const line of splitAtNewlines(problem)) repo.ui.warn(line);
      return false;
    }
    this.record(move, isMissing);
    if (this.isRename && !options.dryRun) {
      if (!options.after && !isMissing) this.files.remove(move.source);
      untrack(repo, move.source);
    }
    return true;
  }

  private exists(path: RepoPath): boolean {
    return this.repo.root.has(presentPath(this.repo, path));
  }

  /** Why the file cannot go there. */
  private obstacle({ source, target }: Move): ByteString | undefined {
    const { options, show, isRename } = this;
    if (source === target && options.force && !options.after) return `${show(target)}: can't copy - same file\n`;
    const earlier = this.sourceOf.get(target);
    if (earlier !== undefined)
      return `${show(target)}: not overwriting - ${show(source)} collides with ${show(earlier)}\n`;
    const refusal = options.force ? undefined : this.refusalToReplace(source, target);
    if (refusal) return `${show(target)}: not overwriting - ${refusal}\n`;
    if (options.after && !this.exists(target))
      return `${show(source)}: not recording ${isRename ? 'move' : 'copy'} - ${show(target)} does not exist\n`;
    return undefined;
  }

  /** With `--after` the target is expected to exist, so only a committed one is in the way. */
  private refusalToReplace(source: RepoPath, target: RepoPath): ByteString | undefined {
    const { repo, options } = this;
    const { entries } = dirstateOf(repo);
    const entry = entries.get(target) ?? entries.get(presentPath(repo, target));
    const isCommitted = !!entry?.isTracked && (entry.inFirstParent || entry.isMerged);
    const isInTheWay = options.after ? isCommitted : this.exists(target);
    if (!isInTheWay) return undefined;
    const command = this.isRename ? 'rename' : 'copy';
    if (!isCommitted) return `file exists\n('hg ${command} --after' to record the ${command})`;
    const { p1 } = repo.context(WORKING_REV);
    if (p1.has(target) && p1.parents.some((earlier) => earlier.has(source) && !earlier.has(target)))
      return `file already committed\n('hg ${command} --at-rev .' to record the ${command} in the parent of the working copy)`;
    const flags = options.after ? '--after --force' : '--force';
    return `file already committed\n('hg ${command} ${flags}' to replace the file by recording a ${command})`;
  }

  /** Copies the content, if there is any to copy. Returns a message if the file system refuses. */
  private transfer({ source, target }: Move, isMissing: boolean): ByteString | undefined {
    const { repo, options, show } = this;
    if (options.after || options.dryRun) return undefined;
    try {
      this.makeFolder(dirname(target));
      const absence = isMissing ? missingFileError(repo.root, source) : undefined;
      if (absence?.code === 'ENOTDIR') throw absence;
      if (isMissing) repo.ui.warn(`${show(source)}: deleted in working directory\n`);
      else copyKeepingLinks(repo.root.vfs, repo.root.join(source), repo.root.join(target));
      return undefined;
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      return `${show(source)}: cannot copy - ${error.reason}\n`;
    }
  }

  private makeFolder(folder: RepoPath): void {
    const { root } = this.repo;
    if (root.hasFolder(folder)) return;
    if (root.has(folder)) throw new FileError('EEXIST', root.join(folder));
    root.vfs.mkdir(root.join(folder));
  }

  private record({ source, target, isNamed }: Move, isMissing: boolean): void {
    const { repo, show } = this;
    const { ui } = repo;
    if (ui.isVerbose || !isNamed)
      ui.status(`${this.isRename ? 'moving' : 'copying'} ${show(source)} to ${show(target)}\n`);
    this.sourceOf.set(target, source);
    recordCopy(repo, source, target, show, { isDryRun: this.options.dryRun, isMissing });
    if (isMissing || this.options.dryRun) return;
    for (const addOn of addOnsOf(repo)) addOn.afterCopy?.(source, target, !!this.options.after);
  }
}

function forgetCopies(repo: Repository, args: ByteString[], options: CopyOptions): void {
  const working = repo.context(WORKING_REV);
  const matcher = matchFiles(working, patternChoice(args, options));
  const copies = working.pendingCopies();
  for (const path of working.paths(matcher, warnOfBadFiles(repo))) {
    if (copies.has(path)) setCopySource(repo, path, undefined);
    else if (matcher.named.includes(path)) warnOfNoCopy(repo, path);
  }
}

export async function copyFiles(
  repo: Repository,
  args: ByteString[],
  options: CopyOptions,
  isRename: boolean,
): Promise<number | void> {
  atMostOne(options, 'forget', 'dryRun');
  if (options.atRev && !options.forget && !options.after) throw new HgError('INPUT', '--at-rev requires --after');
  const context = querySingle(repo, options.atRev, WORKING_REV);
  if (!context.isWorking) return (await import('./committed-copies')).changeCommittedCopies(context, args, options);
  if (options.forget) return forgetCopies(repo, args, options);
  const moves = planMoves(repo, args, options);
  if (!moves.length) {
    const hint = isRename ? 'maybe you meant to use --after --at-rev=.' : undefined;
    throw new HgError('INPUT', 'no files to copy', hint);
  }
  const copier = new Copier(repo, options, isRename);
  let exitCode = 0;
  for (const move of moves) if (!copier.perform(move)) exitCode = 1;
  return exitCode;
}
