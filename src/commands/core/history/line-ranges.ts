import { descending, getOrAdd } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { whitespaceFromConfig } from '../../../foundation/diff/configured';
import { exactFiles } from '../../../foundation/match/matcher';
import { patternKind } from '../../../foundation/match/patterns';
import { toRepoPath } from '../../../foundation/match/repo-path';
import { matchFiles } from '../../../languages/revset/query';
import { RevSet } from '../../../languages/revset/rev-set';
import type { Context } from '../../../repository/changesets/context';
import { type LineRange, rangeAncestors, toLineRange } from '../../../repository/files/line-range';
import type { Repository } from '../../../repository/repository';
import type { PatchScope } from '../../framework/display/patches';

/** Splits the value of `log --line-range`, which is `FILE,FIRST:LAST`. The file's name may hold commas. */
export function parseRangeOption(spec: ByteString): { pattern: ByteString; first: number; last: number } {
  const [, pattern, numbers = ''] = /^(.*),([^,]*)$/s.exec(spec) ?? [];
  if (pattern === undefined) throw new HgError('INPUT', `malformatted line-range pattern ${spec}`);
  const [, first, last] = /^(-?\d+):(-?\d+)$/.exec(numbers) ?? [];
  if (!first) throw new HgError('INPUT', `invalid line range for ${pattern}`);
  return { pattern, first: Number(first), last: Number(last) };
}

function resolveLineRange(working: Context, spec: ByteString): [RepoPath, LineRange] {
  const { root, ui } = working.repo;
  const { pattern, first, last } = parseRangeOption(spec);
  const paths = patternKind(pattern)
    ? working.paths(matchFiles(working, { patterns: [pattern] }))
    : [toRepoPath(root, ui.host.cwd, pattern)];
  if (paths.length !== 1) throw new HgError('PARSE', `line range pattern '${pattern}' must match exactly one file`);
  if (!working.has(paths[0]!)) throw new HgError('STATE', `cannot follow file not in parent revision: "${paths[0]}"`);
  return [paths[0]!, toLineRange(first, last)];
}

/** The changesets that touched the ranges, and for each the hunks that did. */
export function selectLineRanges(
  repo: Repository,
  among: RevSet,
  specs: ByteString[],
): [RevSet, (context: Context) => PatchScope] {
  const working = repo.context(WORKING_REV);
  const ranges = new Map<Rev, Map<RepoPath, LineRange[]>>();
  for (const [path, start] of specs.map((spec) => resolveLineRange(working, spec))) {
    const whitespace = whitespaceFromConfig(repo.ui.config, 'diff');
    for (const { version, range } of rangeAncestors(working.file(path), start, whitespace)) {
      if (!among.has(version.rev)) continue;
      const byPath = getOrAdd(ranges, version.rev, () => new Map<RepoPath, LineRange[]>());
      getOrAdd(byPath, version.path, (): LineRange[] => []).push(range);
    }
  }
  const scopeOf = ({ rev }: Context): PatchScope => ({
    matcher: exactFiles(ranges.get(rev)!.keys()),
    narrow({ after }, patch) {
      const wanted = ranges.get(rev)!.get(after ?? '');
      const hunks = patch.hunks.filter(
        ({ newStart, newCount }) =>
          wanted?.some(([start, end]) => start < newStart + newCount && newStart < end) ?? true,
      );
      return { ...patch, hunks };
    },
  });
  return [RevSet.of([...ranges.keys()].sort(descending)), scopeOf];
}
