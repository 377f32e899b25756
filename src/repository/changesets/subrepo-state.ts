/** `.hgsubstate` has a line of `revision path` for each subrepository. */
import { toByteString } from '../../foundation/base/bytes';
import { attempt } from '../../foundation/base/errors';
import { splitLines, splitOnce, trim } from '../../foundation/base/strings';
import type { ByteString, RepoPath } from '../../foundation/base/types';
import type { Context } from './context';

function linesOf(context: Context): ByteString[] {
  const data =
    context.has('.hgsub') && context.has('.hgsubstate')
      ? attempt(() => context.file('.hgsubstate').data(), 'ENOENT')
      : undefined;
  return splitLines(data ? toByteString(data) : '').map((line) => trim(line));
}

/** The number of the first line without a path, or 0. */
export const firstBrokenState = (context: Context) =>
  linesOf(context).findIndex((line) => line && !line.includes(' ')) + 1;

export function subrepoStates(context: Context): Map<RepoPath, ByteString> {
  const lines = linesOf(context).map((line) => splitOnce(line, ' '));
  return new Map(lines.flatMap(([revision, path]) => (path ? [[path, revision] as const] : [])));
}

/** The subrepositories that differ from the first parent's: changed and added ones, then removed ones. */
export function changedSubrepos(context: Context): RepoPath[] {
  const now = subrepoStates(context);
  const before = subrepoStates(context.p1);
  return [
    ...[...now.keys()].filter((path) => now.get(path) !== before.get(path)),
    ...[...before.keys()].filter((path) => !now.has(path)),
  ];
}
