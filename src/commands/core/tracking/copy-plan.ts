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
  /** As it was typed. */
  name: ByteString;
  isFolder: boolean;
}

type PlanOptions = Values<typeof patternOptions> & { after?: boolean };

function resolveDestination(repo: Repository, name: ByteString, patterns: ByteString[]): Destination {
  const { root, ui } = repo;
  const path = resolveGiven(root.vfs, ui.host.cwd, name);
  // A slash at the end looks through a symlink.
  const isFolder = name.endsWith('/') ? root.hasFolder(path) : root.stat(path)?.kind === 'directory';
  if (isFolder && name) return { name, isFolder };
  if (patterns.length > 1 || patternKind(patterns[0]!))
    throw new HgError('INPUT', 'with multiple sources, destination must be an existing directory');
  if (name.endsWith('/')) throw new HgError('INPUT', `destination ${name} is not a directory`);
  return { name, isFolder: false };
}

/** A path inside the repository is not checked here: each target is checked in its turn. */
function resolveTarget({ root, ui }: Repository, name: ByteString): RepoPath {
  return pathBelow(root.path, resolveGiven(root.vfs, ui.host.cwd, name)) ?? toRepoPath(root, ui.host.cwd, name, false);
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
    const reason = entry || working.p1.has(source) ? 'has been marked for remove' : 'is not managed';
    if (isNamed) repo.ui.warn(`${show(source)}: not copying - file ${reason}\n`);
    return [];
  });
}

/** Gives the target as a user would type it. */
type TargetOf = (source: RepoPath) => ByteString;

/** Where each file of an argument goes. A folder goes into an existing destination, or becomes a new one. */
function targetMapper(
  repo: Repository,
  pattern: ByteString,
  sources: RepoPath[],
  destination: Destination,
  isAfter: boolean | undefined,
): TargetOf {
  const named = patternKind(pattern) ? undefined : toRepoPath(repo.root, repo.ui.host.cwd, pattern, false);
  if (named === undefined || sources.includes(named) || (!isAfter && !(pattern && repo.root.hasFolder(named))))
    return (source) => (destination.isFolder ? joinPath(destination.name, basename(source)) : destination.name);

  const relativeTo =
    (top: RepoPath): TargetOf =>
    (source) =>
      joinPath(destination.name, pathBelow(top, source) ?? source);
  const intoDestination = relativeTo(dirname(named));
  const asDestination = relativeTo(named);
  if (!destination.isFolder) return asDestination;
  if (!isAfter) return intoDestination;
  // After the move the destination exists either way, so take the reading under which more targets exist.
  const exists = (name: ByteString) => repo.root.has(resolveGiven(repo.root.vfs, repo.ui.host.cwd, name));
  const existing = (targetOf: TargetOf) => sources.map(targetOf).filter(exists).length;
  return existing(intoDestination) > existing(asDestination) ? intoDestination : asDestination;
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
  const groups = patterns.map((pattern) => ({ pattern, sources: sourcesOf(repo, pattern, options) }));
  const moves = groups.flatMap(({ pattern, sources }) => {
    const paths = sources.map(({ source }) => shown(source));
    const targetOf = targetMapper(repo, pattern, paths, destination, options.after);
    return sources.map(({ source, isNamed }) => {
      // A file that is tracked below a folder of its own, as a large file is, stays below that.
      const ownFolder = source.slice(0, -shown(source).length);
      return { source, target: ownFolder + resolveTarget(repo, targetOf(shown(source))), isNamed };
    });
  });
  const isOrdinary = ({ source }: Move) => shown(source) === source;
  return [...moves.filter(isOrdinary), ...moves.filter((move) => !isOrdinary(move))];
}
