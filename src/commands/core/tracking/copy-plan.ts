/** Turns the arguments of `copy` and `rename` into pairs of files. Nothing is changed here. */
import { HgError } from '../../../foundation/base/errors';
import { basename, dirname, joinPath, pathBelow } from '../../../foundation/base/paths';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { patternKind } from '../../../foundation/match/patterns';
import { toRepoPath } from '../../../foundation/match/repo-path';
import { resolveGiven } from '../../../foundation/vfs/disk';
import { matchFiles } from '../../../languages/revset/query';
import { presentPath } from '../../../repository/add-ons';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import { pathShower, warnOfBadFiles } from '../../../repository/workdir/path-display';
import type { Values } from '../../framework/command';
import type { patternOptions } from '../../framework/common-options';
import { patternChoice } from '../../framework/common-options';

export interface Move {
  source: RepoPath;
  target: RepoPath;
  /** Whether an argument named this very file. */
  isNamed: boolean;
}

interface Destination {
  path: RepoPath;
  isFolder: boolean;
}

type PlanOptions = Values<typeof patternOptions> & { after?: boolean };

function resolveDestination(repo: Repository, name: ByteString, patterns: ByteString[]): Destination {
  const { root, ui } = repo;
  // A path inside the repository is not checked here: each target is checked later, which gives a more exact error.
  const inside = pathBelow(root.path, resolveGiven(root.vfs, ui.host.cwd, name));
  const path = inside ?? toRepoPath(root, ui.host.cwd, name, false);
  if (root.stat(path)?.kind === 'directory') return { path, isFolder: true };
  if (patterns.length > 1 || patternKind(patterns[0]!))
    throw new HgError('INPUT', 'with multiple sources, destination must be an existing directory');
  if (name.endsWith('/')) throw new HgError('INPUT', `destination ${name} is not a directory`);
  return { path, isFolder: false };
}

/** The tracked files that one argument means. With `--after`, a file that is marked as removed counts too. */
function sourcesOf(repo: Repository, pattern: ByteString, options: PlanOptions): Omit<Move, 'target'>[] {
  const working = repo.context(WORKING_REV);
  const matcher = matchFiles(working, patternChoice([pattern], options));
  const show = pathShower(repo, true);
  return working.paths(matcher, warnOfBadFiles(repo)).flatMap((source) => {
    const entry = dirstateOf(repo).entries.get(source);
    const isNamed = matcher.named.includes(source);
    if (entry && (entry.isTracked || options.after)) return [{ source, isNamed }];
    const reason = entry ? 'has been marked for remove' : 'is not managed';
    if (isNamed) repo.ui.warn(`${show(source)}: not copying - file ${reason}\n`);
    return [];
  });
}

type TargetOf = (source: RepoPath) => RepoPath;

/** Where each file of an argument goes. A folder goes into an existing destination, or becomes a new one. */
function targetMapper(
  repo: Repository,
  pattern: ByteString,
  sources: RepoPath[],
  destination: Destination,
  isAfter: boolean | undefined,
): TargetOf {
  const named = patternKind(pattern) ? undefined : toRepoPath(repo.root, repo.ui.host.cwd, pattern);
  if (named === undefined || sources.includes(named))
    return (source) => (destination.isFolder ? joinPath(destination.path, basename(source)) : destination.path);

  const relativeTo =
    (top: RepoPath): TargetOf =>
    (source) =>
      joinPath(destination.path, pathBelow(top, source) ?? source);
  const intoDestination = relativeTo(dirname(named));
  const asDestination = relativeTo(named);
  if (!destination.isFolder) return asDestination;
  if (!isAfter) return intoDestination;
  // After the move the destination exists either way, so take the reading under which more targets exist.
  const existing = (targetOf: TargetOf) => sources.filter((source) => repo.root.has(targetOf(source))).length;
  return existing(asDestination) > existing(intoDestination) ? asDestination : intoDestination;
}

export function warnOfNoCopy(repo: Repository, path: RepoPath): void {
  repo.ui.warn(`${pathShower(repo, false)(path)}: not unmarking as copy - file is not marked as copied\n`);
}

export function requireDestination(args: ByteString[]): void {
  if (args.length < 2)
    throw new HgError('INPUT', args.length ? 'no destination specified' : 'no source or destination specified');
}

/** The last argument is the destination. */
export function planMoves(repo: Repository, args: ByteString[], options: PlanOptions): Move[] {
  requireDestination(args);
  const patterns = args.slice(0, -1);
  const destination = resolveDestination(repo, args.at(-1)!, patterns);
  const shown = (path: RepoPath) => presentPath(repo, path);
  const moves = patterns.flatMap((pattern) => {
    const sources = sourcesOf(repo, pattern, options);
    const paths = sources.map(({ source }) => shown(source));
    const targetOf = targetMapper(repo, pattern, paths, destination, options.after);
    return sources.map(({ source, isNamed }) => {
      // A file that is tracked below a folder of its own, as a large file is, stays below that.
      const ownFolder = source.slice(0, -shown(source).length);
      return { source, target: ownFolder + targetOf(shown(source)), isNamed };
    });
  });
  const isOrdinary = ({ source }: Move) => shown(source) === source;
  return [...moves.filter(isOrdinary), ...moves.filter((move) => !isOrdinary(move))];
}
