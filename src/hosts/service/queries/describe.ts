/** The engine's objects as the plain data of query results. */
import { NO_BYTES, toReadableText, toText } from '../../../foundation/base/bytes';
import { EPOCH } from '../../../foundation/base/date-format';
import { hasCode } from '../../../foundation/base/errors';
import type { RepoPath, Rev } from '../../../foundation/base/types';
import { addOnsOf } from '../../../repository/add-ons';
import { type FilePair, loadChange } from '../../../repository/changesets/changes';
import type { Context } from '../../../repository/changesets/context';
import { bookmarksAt } from '../../../repository/names/bookmarks';
import { phaseName } from '../../../repository/names/phases';
import { tagsAt } from '../../../repository/names/tags';
import type { Repository } from '../../../repository/repository';
import { compareContent, describePair } from './contents';
import type { ChangesetSummary, DiffQuery, FileDiff } from './query-types';

export function identify(repo: Repository, rev: Rev): { rev: number; node: string } {
  return { rev, node: repo.node(rev) };
}

/** A damaged changeset still has its place in the graph. */
export function summarize(repo: Repository, rev: Rev): ChangesetSummary {
  const patch = addOnsOf(repo).flatMap((addOn) => addOn.patchAt?.(rev) ?? [])[0];
  const known = {
    ...(patch && { patch: toReadableText(patch) }),
    ...identify(repo, rev),
    parents: repo.parents(rev).map((parent) => identify(repo, parent)),
    phase: phaseName(repo, rev),
    tags: tagsAt(repo, rev).map(toReadableText),
    bookmarks: bookmarksAt(repo, rev).map(toReadableText),
  };
  try {
    const { user, date, description, branch, closesBranch } = repo.context(rev);
    return {
      ...known,
      user: toReadableText(user),
      date,
      description: toReadableText(description),
      branch: toReadableText(branch),
      closesBranch,
    };
  } catch (error) {
    if (!hasCode(error, 'CORRUPT')) throw error;
    return {
      ...known,
      user: '',
      date: EPOCH,
      description: '',
      branch: '',
      closesBranch: false,
      error: toText(error.message),
    };
  }
}

export function describeFileDiff(base: Context, target: Context, pair: FilePair, query: DiffQuery): FileDiff {
  const flagsIn = (context: Context, path: RepoPath | undefined) =>
    path === undefined ? undefined : context.flags(path);
  const diff = describePair(pair, flagsIn(base, pair.before), flagsIn(target, pair.after));
  try {
    const change = loadChange(base, target, pair);
    return { ...diff, ...compareContent(change.before?.data ?? NO_BYTES, change.after?.data ?? NO_BYTES, query) };
  } catch (error) {
    if (!hasCode(error, 'CORRUPT', 'CENSORED')) throw error;
    return { ...diff, error: toText(error.message) };
  }
}
