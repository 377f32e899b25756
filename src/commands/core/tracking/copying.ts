/** What `copy` and `rename` share. */
import { FileError, HgError } from '../../../foundation/base/errors';
import { basename, dirname, joinPath, pathBelow } from '../../../foundation/base/paths';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { patternKind } from '../../../foundation/match/patterns';
import { checkPath, toRepoPath } from '../../../foundation/match/repo-path';
import type { Repository } from '../../../repository/repository';
import { matchFiles } from '../../../languages/revset/query';
import { resolveGiven } from '../../../foundation/vfs/disk';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import { pathShower, warnOfBadFiles } from '../../../repository/workdir/path-display';
import { checkPortable, recordCopy, setCopySource, untrack } from '../../../repository/workdir/tracking';
import { WorkingFiles } from '../../../repository/workdir/working-files';
import { dryRunOption } from '../../framework/commit-options';
import { flag, type Values } from '../../framework/command';
import { patternChoice, patternOptions } from '../../framework/common-options';

export const COPY_OPTIONS = {
  forget: flag('', 'take the record of a copy away from the named files'),
  after: flag('A', 'record what was done already'),
  force: flag('f', 'replace an existing file'),
  ...patternOptions,
  ...dryRunOption,
};

type CopyOptions = Values<typeof COPY_OPTIONS>;

class Copier {
  private readonly show: (path: RepoPath) => ByteString;
  private readonly sourceOf = new Map<RepoPath, RepoPath>();
  private readonly files: WorkingFiles;

  constructor(
    private readonly repo: Repository,
    private readonly options: CopyOptions,
    private readonly isRename: boolean,
  ) {
    [this.show, this.files] = [pathShower(repo, true), new WorkingFiles(repo)];
  }

  /** The tracked files that one argument means, each with whether it was named itself. */
  sourcesOf(pattern: ByteString): [RepoPath, isNamed: boolean][] {
    const { repo, options, show } = this;
    const working = repo.context(WORKING_REV);
    const matcher = matchFiles(working, patternChoice([pattern], options));
    return working.paths(matcher, warnOfBadFiles(repo)).flatMap((path): [RepoPath, boolean][] => {
      const [entry, isNamed] = [dirstateOf(repo).entries.get(path), matcher.named.includes(path)];
      if (entry && (entry.isTracked || options.after)) return [[path, isNamed]];
      if (isNamed)
        repo.ui.warn(`${show(path)}: not copying - file ${entry ? 'has been marked for remove' : 'is not managed'}\n`);
      return [];
    });
  }

  /** Why the file cannot go there. */
  private obstacle(source: RepoPath, target: RepoPath): ByteString | undefined {
    const { repo, options, show, isRename } = this;
    const earlier = this.sourceOf.get(target);
    if (earlier !== undefined)
      return `${show(target)}: not overwriting - ${show(source)} collides with ${show(earlier)}\n`;
    const entry = dirstateOf(repo).entries.get(target);
    const [exists, isCommitted] = [
      repo.root.has(target),
      !!entry?.isTracked && (entry.inFirstParent || entry.isMerged),
    ];
    const command = isRename ? 'rename' : 'copy';
    if (!options.force && (options.after ? isCommitted : exists)) {
      if (!isCommitted)
        return `${show(target)}: not overwriting - file exists\n('hg ${command} --after' to record the ${command})\n`;
      return `${show(target)}: not overwriting - file already committed\n('hg ${command} ${options.after ? '--after ' : ''}--force' to replace the file by recording a ${command})\n`;
    }
    return options.after && !exists
      ? `${show(source)}: not recording ${isRename ? 'move' : 'copy'} - ${show(target)} does not exist\n`
      : undefined;
  }

  private copyContent(source: RepoPath, target: RepoPath): void {
    const { root } = this.repo;
    const { vfs } = root;
    const isLink = root.stat(source)?.kind === 'symlink';
    const link = isLink ? vfs.readLink(root.join(source)) : undefined;
    if (root.has(target) && target !== source) vfs.remove(root.join(target));
    if (link !== undefined) vfs.symlink(link, root.join(target));
    else vfs.copy(root.join(source), root.join(target));
  }

  /** Returns whether it worked. */
  copy(source: RepoPath, target: RepoPath, isNamed: boolean): boolean {
    const { repo, options, show, isRename } = this;
    const { ui, root } = repo;
    checkPath(root, target);
    checkPortable(ui, target);
    const obstacle =
      source === target && options.force ? `${show(target)}: can't copy - same file\n` : this.obstacle(source, target);
    if (obstacle) ui.warn(obstacle);
    if (obstacle) return false;
    const isMissing = !options.after && !options.dryRun && !root.has(source);
    try {
      if (isMissing) ui.warn(`${show(source)}: deleted in working directory\n`);
      else if (!options.after && !options.dryRun) this.copyContent(source, target);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      ui.warn(`${show(source)}: cannot copy - ${error.reason}\n`);
      return false;
    }
    if (ui.isVerbose || !isNamed) ui.status(`${isRename ? 'moving' : 'copying'} ${show(source)} to ${show(target)}\n`);
    this.sourceOf.set(target, source);
    if (isMissing) ui.warn(`${show(target)} does not exist!\n`);
    else recordCopy(repo, source, target, show, options.dryRun);
    if (isRename && !options.dryRun) {
      if (!options.after && !isMissing) this.files.remove(source);
      untrack(repo, source);
    }
    return true;
  }
}

/** Where each file of an argument goes. A folder goes into an existing destination, or becomes a new one. */
function targetMapper(
  repo: Repository,
  pattern: ByteString,
  sources: RepoPath[],
  destination: RepoPath,
  isIntoFolder: boolean,
  isAfter: boolean | undefined,
): (source: RepoPath) => RepoPath {
  const folder = patternKind(pattern) ? undefined : toRepoPath(repo.root, repo.ui.host.cwd, pattern);
  if (folder === undefined || sources.includes(folder))
    return (source) =>
      isIntoFolder || (folder === undefined && isAfter) ? joinPath(destination, basename(source)) : destination;
  const [inside, asItself] = [dirname(folder), folder].map(
    (top) => (source: RepoPath) => joinPath(destination, pathBelow(top, source) ?? source),
  );
  // Afterwards the destination exists either way, so the files themselves must tell which was meant.
  const found = (mapper: (source: RepoPath) => RepoPath) =>
    sources.filter((source) => repo.root.has(mapper(source))).length;
  return isIntoFolder && !(isAfter && found(asItself!) > found(inside!)) ? inside! : asItself!;
}

function forgetCopies(repo: Repository, args: ByteString[], options: CopyOptions): void {
  const working = repo.context(WORKING_REV);
  const matcher = matchFiles(working, patternChoice(args, options));
  for (const path of working.paths(matcher, warnOfBadFiles(repo))) {
    if (working.pendingCopies().has(path) && !options.dryRun) setCopySource(repo, path, undefined);
    else if (!working.pendingCopies().has(path) && matcher.named.includes(path))
      repo.ui.warn(`${pathShower(repo, true)(path)}: not unmarking as copy - file is not marked as copied\n`);
  }
}

export function copyFiles(
  repo: Repository,
  args: ByteString[],
  options: CopyOptions,
  isRename: boolean,
): number | void {
  if (options.forget) return forgetCopies(repo, args, options);
  if (args.length < 2)
    throw new HgError('INPUT', args.length ? 'no destination specified' : 'no source or destination specified');
  const [patterns, name] = [args.slice(0, -1), args.at(-1)!];
  const inside = pathBelow(repo.root.path, resolveGiven(repo.root.vfs, repo.ui.host.cwd, name));
  // Each file's own path is checked later, and says more than its folder's.
  const destination = inside ?? toRepoPath(repo.root, repo.ui.host.cwd, name, false);
  const isIntoFolder = repo.root.stat(destination)?.kind === 'directory';
  if (!isIntoFolder && (patterns.length > 1 || patternKind(patterns[0]!)))
    throw new HgError('INPUT', 'with multiple sources, destination must be an existing directory');
  if (!isIntoFolder && name.endsWith('/')) throw new HgError('INPUT', `destination ${name} is not a directory`);
  const copier = new Copier(repo, options, isRename);
  const moves = patterns.flatMap((pattern) => {
    const sources = copier.sourcesOf(pattern);
    const targetOf = targetMapper(
      repo,
      pattern,
      sources.map(([path]) => path),
      destination,
      isIntoFolder,
      options.after,
    );
    return sources.map(([source, isNamed]) => ({ source, target: targetOf(source), isNamed }));
  });
  if (!moves.length)
    throw new HgError(
      'INPUT',
      'no files to copy',
      isRename && !options.after ? 'maybe you meant to use --after --at-rev=.' : undefined,
    );
  return moves.filter(({ source, target, isNamed }) => !copier.copy(source, target, isNamed)).length ? 1 : 0;
}
