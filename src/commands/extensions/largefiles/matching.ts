/** What a user's patterns mean where there are large files. */
import type { RepoPath } from '../../../foundation/base/types';
import type { Matcher } from '../../../foundation/match/matcher';
import type { Context } from '../../../repository/changesets/context';
import { fileOf, FOLDER, isStandIn } from './stand-ins';

/** A large file's name stands for its stand-in. With `allowsOwnName`, so does the stand-in's. */
export function withStandIns(context: Context, matcher: Matcher, allowsOwnName = false): Matcher {
  if (matcher.kind === 'all') return matcher;
  const { root } = context.repo;
  const isTracked = (path: RepoPath) => context.has(FOLDER + path);
  const wasTracked = (path: RepoPath) => context.isWorking && context.p1.has(FOLDER + path);
  // Of a folder and its counterpart among the stand-ins, one may match nothing.
  const namesBoth = matcher.kind === 'prefix' && matcher.named.some((path) => root.hasFolder(FOLDER + path));
  return {
    kind: namesBoth ? 'pattern' : matcher.kind,
    named: matcher.named.flatMap((path) => {
      if (isTracked(path)) return FOLDER + path;
      if (wasTracked(path)) return context.has(path) ? [path, FOLDER + path] : FOLDER + path;
      return path && root.hasFolder(FOLDER + path) ? [path, FOLDER + path] : path;
    }),
    matches: (path) =>
      isStandIn(path)
        ? (allowsOwnName && matcher.matches(path)) || matcher.matches(fileOf(path))
        : matcher.matches(path) && !(context.isWorking && isTracked(path) && !context.p1.has(path)),
    mayMatchBelow: () => true,
  };
}

/** For a command that deals with the large files apart. */
export function withoutLarge(matcher: Matcher, large: ReadonlySet<RepoPath>): Matcher {
  const isOrdinary = (path: RepoPath) => !isStandIn(path) && !large.has(path);
  return {
    ...matcher,
    kind: matcher.kind === 'exact' ? 'exact' : 'pattern',
    named: matcher.named.filter(isOrdinary),
    matches: (path) => isOrdinary(path) && matcher.matches(path),
  };
}
