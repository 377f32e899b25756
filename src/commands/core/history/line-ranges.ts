import { descending, getOrAdd } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { whitespaceFromConfig } from '../../../foundation/diff/configured';
import { exactFiles } from '../../../foundation/match/matcher';
import { patternKind } from '../../../foundation/match/patterns';
import { toRepoPath } from '../../../foundation/match/repo-path';
import type { Context } from '../../../repository/changesets/context';
import { type LineRange, rangeAncestors, toLineRange } from '../../../repository/files/line-range';
import type { Repository } from '../../../repository/repository';
import { matchFiles } from '../../../languages/revset/query';
import { RevSet } from '../../../languages/revset/rev-set';
import type { PatchScope } from '../../framework/display/patches';

function parseLineRange(working: Context, spec: ByteString): [RepoPath, LineRange] {
  const { root, ui } = working.repo;
  const [, pattern, numbers = ''] = /^(.*),([^,]*)$/s.exec(spec) ?? [];
  if (pattern === undefined) throw new HgError('INPUT', `malformatted line-range pattern ${spec}`);
  const [, first, last] = /^(-?\d+):(-?\d+)$/.exec(numbers) ?? [];
  if (!first) throw new HgError('INPUT', `invalid line range for ${pattern}`);
  const paths = patternKind(pattern)
    ? working.paths(matchFiles(working, { patterns: [pattern] }))
    : [toRepoPath(root, ui.host.cwd, pattern)];
  if (paths.length !== 1) throw new HgError('PARSE', `line range pattern '${pattern}' must match exactly one file`);
  if (!working.has(paths[0]!)) throw new HgError('STATE', `cannot follow file not in parent revision: "${paths[0]}"`);
  return [paths[0]!, toLineRange(Number(first), Number(last))];
}

/** The changesets that touched the ranges, and for each the hunks that did. */
export function selectLineRanges(
  repo: Repository,
  among: RevSet,
  specs: ByteString[],
): [RevSet, (context: Context) => PatchScope] {
  const working = repo.context(WORKING_REV);
  const ranges = new Map<Rev, Map<RepoPath, LineRange[]>>();
  for (const [path, start] of specs.map((spec) => parseLineRange(working, spec))) {
    for (const { version, range } of rangeAncestors(
      working.file(path),
      start,
      whitespaceFromConfig(repo.ui.config, 'diff'),
    )) {
      if (among.has(version.rev))
        getOrAdd(
          getOrAdd(ranges, version.rev, () => new Map()),
          version.path,
          (): LineRange[] => [],
        ).push(range);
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
