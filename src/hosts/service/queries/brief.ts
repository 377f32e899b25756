/** Changesets as the rows of a list. Nothing here needs an open repository. */
import type { Text } from '../../../foundation/base/types';
import type { ChangesetBrief, ChangesetSummary } from './query-types';

export function firstLine(description: Text): Text {
  return description.trim().split('\n', 1)[0]!;
}

export function briefOf(changeset: ChangesetSummary): ChangesetBrief {
  const { rev, node, user, date, description, branch, closesBranch, tags, bookmarks, patch, error } = changeset;
  return {
    rev,
    node,
    user,
    date,
    description: firstLine(description),
    branch,
    closesBranch,
    tags,
    bookmarks,
    ...(patch && { patch }),
    ...(error && { error }),
  };
}
