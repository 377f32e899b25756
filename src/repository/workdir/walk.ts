/** Finds the files of the working folder that a command is about. */
import { FileError } from '../../foundation/base/errors';
import { dirname, parentFolders } from '../../foundation/base/paths';
import type { RepoPath } from '../../foundation/base/types';
import type { Matcher } from '../../foundation/match/matcher';
import { isWorkingPath } from '../../foundation/match/repo-path';
import { type AddOn, addOnsOf } from '../add-ons';
import type { Repository } from '../repository';
import type { StatusOptions } from '../changesets/status';
import type { FileStat, Listed } from '../../foundation/vfs/vfs';
import { type Dirstate, dirstateOf } from '../dirstate/dirstate';
import { ignoreMatcher } from './ignore';
import { missingFileError } from './working-files';
import { folderChecker, isFile, onlyFiles, plainStatter, type Statter, statterWithoutLinks } from './working-stats';

export { workingStatter } from './working-stats';

/** Whether a file is ignored, by its own name or a folder's. The root counts, with its empty name. */
export function isIgnored(repo: Repository, path: RepoPath): boolean {
  const ignore = ignoreMatcher(repo);
  return [path, ...parentFolders(path), ''].some((one) => ignore.matches(one));
}

class FolderWalk {
  readonly found = new Map<RepoPath, FileStat | undefined>();
  private readonly searched = new Set<RepoPath>();
  private readonly dirstate: Dirstate;
  private readonly addOns: readonly AddOn[];
  /** How many of the dirstate's files the search of folders has found. */
  private knownCount = 0;

  constructor(
    private readonly repo: Repository,
    private readonly matcher: Matcher,
    private readonly options: StatusOptions,
  ) {
    this.dirstate = dirstateOf(repo);
    this.addOns = addOnsOf(repo);
  }

  /** Takes the files among the named paths, reports the paths that are of no use, and returns the folders. */
  addNamed(named: RepoPath[]): RepoPath[] {
    const { found } = this;
    const folders: RepoPath[] = [];
    for (const path of named) {
      const stat = this.repo.root.stat(path);
      if (!stat) this.reportIfUnknown(path);
      // `path:` takes any text, but no command may list or delete what lies outside or in `.hg`.
      else if (!isWorkingPath(path)) continue;
      else if (stat.kind === 'directory') folders.push(path);
      else if (isFile(stat.kind)) found.set(path, stat);
      else this.options.onBadFile?.(path, 'unsupported file type (type is unknown)');
    }
    for (const path of found.keys()) if (!this.matcher.matches(path)) found.delete(path);
    return folders;
  }

  /** Searches a folder and all below it, except nested repositories. */
  addFolder(folder: RepoPath): void {
    const { matcher } = this;
    const listing = this.list(folder);
    if (folder && listing.some((item) => item[0] === '.hg' && item[1] === 'directory')) return;
    this.searched.add(folder);
    const prefix = folder && `${folder}/`;
    // Taking the items apart by index spares an iterator for each.
    listing.forEach(({ 0: name, 1: kind, 2: stat }) => {
      const path = prefix + name;
      if (kind === 'directory') {
        if (path === '.hg' || !matcher.mayMatchBelow(path) || this.isSkipped(path)) return;
        this.options.onFolder?.(path);
        this.addFolder(path);
      } else if (kind !== 'other' && matcher.matches(path)) {
        if (this.dirstate.entries.has(path)) this.addKnown(path, stat);
        else this.addUnknown(path, stat);
      }
    });
  }

  /** Takes the dirstate's files that no search has found: they are missing, ignored, or were not searched for. */
  addRestOfDirstate(named: RepoPath[]): void {
    const { found, matcher, knownCount } = this;
    const { entries } = this.dirstate;
    // Only a search shows that a symlink or another repository has taken over a folder. Reading there is refused anyway.
    const statOf = this.options.unknown ? this.statterAfterSearch(named) : onlyFiles(plainStatter(this.repo));
    const add = (path: RepoPath) => {
      if (matcher.matches(path)) found.set(path, statOf(path));
    };
    // A file that took a folder's place does not stand for the files that were in it, unless a search is needed anyway.
    const namesOnlyFiles =
      matcher.kind === 'prefix' && named.every((path) => found.has(path) || !this.isOrWasFolder(path));
    if (matcher.kind === 'exact' || namesOnlyFiles) named.filter((path) => entries.has(path)).forEach(add);
    else if (knownCount < entries.size) {
      entries.forEach((_, path) => {
        if (!knownCount || !found.has(path)) add(path);
      });
    }
  }

  /** A folder in a file's place makes the file missing only where the search has come by. */
  private statterAfterSearch(named: RepoPath[]): Statter {
    const statOf = statterWithoutLinks(this.repo);
    const isOwn = folderChecker((folder) => !this.repo.root.hasFolder(`${folder}/.hg`));
    return (path) => {
      const stat = statOf(path);
      if (!stat || !isOwn(dirname(path))) return undefined;
      const isUnseenFolder = stat.kind === 'directory' && !this.searched.has(dirname(path)) && !named.includes(path);
      return isFile(stat.kind) || isUnseenFolder ? stat : undefined;
    };
  }

  private isOrWasFolder(path: RepoPath): boolean {
    return !path || this.dirstate.hasFolder(path) || this.repo.root.stat(path)?.kind === 'directory';
  }

  private addKnown(path: RepoPath, listed: FileStat | undefined): void {
    if (!this.found.has(path)) this.knownCount++;
    this.found.set(path, listed ?? this.repo.root.stat(path));
  }

  private addUnknown(path: RepoPath, listed: FileStat | undefined): void {
    if (this.isSkipped(path) || this.addOns.some((addOn) => addOn.isOwnFile?.(path))) return;
    try {
      this.found.set(path, listed ?? this.repo.root.stat(path));
    } catch (error) {
      this.reportUnreadable(path, error);
    }
  }

  private isSkipped(path: RepoPath): boolean {
    return !this.options.ignored && ignoreMatcher(this.repo).matches(path);
  }

  private list(folder: RepoPath): Listed[] {
    const { root } = this.repo;
    try {
      return root.vfs.list(root.join(folder));
    } catch (error) {
      this.reportUnreadable(folder, error);
      return [];
    }
  }

  private reportUnreadable(path: RepoPath, error: unknown): void {
    if (!(error instanceof FileError)) throw error;
    this.options.onBadFile?.(path, error.reason);
  }

  /** A named path that is not in the working folder is a mistake, unless the dirstate has it. */
  private reportIfUnknown(path: RepoPath): void {
    if (this.dirstate.entries.has(path) || this.dirstate.hasFolder(path)) return;
    this.options.onBadFile?.(path, missingFileError(this.repo.root, path).reason);
  }
}

/**
 * The matching files that the dirstate knows or that were named, and with the options also the others in the working
 * folder. A file that is missing there has no state.
 */
export function walkWorkingFolder(
  repo: Repository,
  matcher: Matcher,
  options: StatusOptions,
): Map<RepoPath, FileStat | undefined> {
  const narrowed = addOnsOf(repo).reduce((wider, addOn) => addOn.narrowWalk?.(wider) ?? wider, matcher);
  const walk = new FolderWalk(repo, narrowed, options);
  // As in `hg`, a name that is given twice is reported twice if it is missing, and searched twice if it is a folder.
  const named = matcher.named.toSorted();
  const coversRoot = !named.length || named.includes('');
  // Faults in the ignore files show even if there is nothing to ignore.
  if (options.unknown && !options.ignored) ignoreMatcher(repo);
  const folders = coversRoot ? [''] : walk.addNamed(named);
  if ((options.unknown || options.ignored) && matcher.kind !== 'exact' && !matcher.searchesNowhere) {
    for (const folder of folders) {
      if (folder) options.onFolder?.(folder);
      if (options.ignored || !isIgnored(repo, folder)) walk.addFolder(folder);
    }
  }
  walk.addRestOfDirstate(named);
  return walk.found;
}
