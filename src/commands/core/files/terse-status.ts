import { getOrAdd } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { parentFolders } from '../../../foundation/base/paths';
import type { RepoPath } from '../../../foundation/base/types';
import { emptyStatus, type Status, STATUS_KINDS, type StatusKind } from '../../../repository/changesets/status';

/** Replaces the files of each folder in which all have one status by the folder. `letters` are the kinds' initials. */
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
