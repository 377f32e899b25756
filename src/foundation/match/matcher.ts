import type { RepoPath } from '../base/types';

/** Says which files a command works on. */
export interface Matcher {
  matches(path: RepoPath): boolean;
  /** The files and folders that were named. For a pattern, the folder that it starts in. */
  readonly named: readonly RepoPath[];
  /**
   * `all` matches everything, `exact` just the named files, `prefix` the named files and folders, and `pattern`
   * anything else.
   */
  readonly kind: 'all' | 'exact' | 'prefix' | 'pattern';
  /** False only if nothing in the folder can match, so that a walk may skip it. */
  mayMatchBelow(folder: RepoPath): boolean;
  /** Set if no folder is to be searched for untracked files. */
  readonly searchesNowhere?: boolean;
}

export const ALL_FILES: Matcher = { matches: () => true, named: [], kind: 'all', mayMatchBelow: () => true };

export function filesWhere(matches: (path: RepoPath) => boolean): Matcher {
  return { matches, named: [], kind: 'pattern', mayMatchBelow: () => true };
}

export function exactFiles(paths: Iterable<RepoPath>): Matcher {
  const set = new Set(paths);
  return { matches: (path) => set.has(path), named: [...set], kind: 'exact', mayMatchBelow: () => true };
}

export function unionOf(matchers: Matcher[]): Matcher {
  if (matchers.length === 1) return matchers[0]!;
  return {
    ...filesWhere((path) => matchers.some((matcher) => matcher.matches(path))),
    mayMatchBelow: (folder) => matchers.some((matcher) => matcher.mayMatchBelow(folder)),
  };
}

export function intersectionOf(first: Matcher, second: Matcher): Matcher {
  if (first.kind === 'all') return second;
  if (second.kind === 'all') return first;
  const matches = (path: RepoPath) => first.matches(path) && second.matches(path);
  const exact = [first, second].find(({ kind }) => kind === 'exact');
  if (exact) return exactFiles(exact.named.filter(matches));
  return {
    matches,
    named: [...first.named, ...second.named],
    kind: 'pattern',
    searchesNowhere: first.searchesNowhere,
    mayMatchBelow: (folder) => first.mayMatchBelow(folder) && second.mayMatchBelow(folder),
  };
}

/** Keeps `named`, so that a named file is still reported if it is missing. */
export function without(matcher: Matcher, excluded: Matcher): Matcher {
  return { ...matcher, kind: 'pattern', matches: (path) => matcher.matches(path) && !excluded.matches(path) };
}
