/** What a user's patterns mean where there are large files. */
import type { RepoPath } from '../../../foundation/base/types';
import { filesWhere, type Matcher } from '../../../foundation/match/matcher';
import type { Context } from '../../../repository/changesets/context';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import type { Activity } from './activity';
import { fileOf, FOLDER, isStandIn } from './stand-ins';

/** A large file's name stands for its stand-in. `takesOwnName` says where the stand-in's own name counts too. */
export function withStandIns(context: Context, matcher: Matcher, takesOwnName?: (path: RepoPath) => boolean): Matcher {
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
        ? !!takesOwnName?.(path) || matcher.matches(fileOf(path))
        : matcher.matches(path) && !(context.isWorking && isTracked(path) && !context.p1.has(path)),
    mayMatchBelow: () => true,
  };
}

/** The stand-ins of the large files that `matcher` takes. */
export function onlyStandIns(context: Context, matcher: Matcher): Matcher {
  const isChosen = (path: RepoPath) => matcher.matches(fileOf(path)) || matcher.named.includes(path);
  return {
    ...filesWhere((path) => isStandIn(path) && context.has(path) && isChosen(path)),
    named: matcher.named.map((path) => (isStandIn(path) ? path : FOLDER + path)).filter((path) => context.has(path)),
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

function choosesLarge({ repo }: Context, matcher: Matcher): boolean {
  return [...dirstateOf(repo).entries.keys()].some((path) => isStandIn(path) && matcher.matches(fileOf(path)));
}

/** The commands that are not named here know a large file only by its stand-in's name. */
export function adjustMatcher(activity: Activity, context: Context, matcher: Matcher): Matcher {
  if (activity.adjust) return activity.adjust(matcher);
  const { command = 'log' } = activity;
  switch (command) {
    case 'status':
    case 'commit':
      activity.skipsLarge = matcher.kind !== 'all' && !choosesLarge(context, matcher);
      return activity.skipsLarge || !context.isWorking ? matcher : withStandIns(context, matcher);
    case 'cat':
    case 'log':
      if (command === 'cat') activity.literal = matcher;
      return withStandIns(context, matcher, (path) => matcher.matches(path));
    case 'revert':
      return withStandIns(context, matcher, (path) => matcher.named.includes(path));
    case 'archive':
      return withStandIns(context, matcher);
    default:
      return matcher;
  }
}
