import { getOrAdd } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { parentFolders } from '../../../foundation/base/paths';
import type { RepoPath } from '../../../foundation/base/types';
import { emptyStatus, type Status, STATUS_KINDS, type StatusKind } from '../../../repository/changesets/status';

/**
 * For `status --terse`: shows the outermost folder whose files all have one status in place of those files. `letters`
 * are the initials of the statuses to shorten.
 */
export function collapseFolders(status: Status, letters: string): Status {
  const stranger = letters.split('').find((letter) => !STATUS_KINDS.some((kind) => kind[0] === letter));
  if (stranger) throw new HgError('INPUT', `'${stranger}' not recognized`);

  const kindsIn = new Map<RepoPath, Set<StatusKind>>();
  for (const kind of STATUS_KINDS)
    for (const folder of status[kind].flatMap(parentFolders)) getOrAdd(kindsIn, folder, () => new Set()).add(kind);

  const collapsed = emptyStatus();
  for (const kind of STATUS_KINDS) {
    const shorten = (path: RepoPath) =>
      parentFolders(path)
        .findLast((folder) => kindsIn.get(folder)!.size === 1)
        ?.concat('/') ?? path;
    collapsed[kind] = letters.includes(kind[0]!) ? [...new Set(status[kind].map(shorten))].sort() : status[kind];
  }
  return collapsed;
}
