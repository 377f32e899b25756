/** With `experimental.merge.checkpathconflicts`, a file that stands where a merge needs a folder gets another name. */
import { HgError } from '../../foundation/base/errors';
import { parentFolders } from '../../foundation/base/paths';
import type { RepoPath } from '../../foundation/base/types';
import type { Changeset } from '../../repository/changesets/context';
import type { MergeSide } from './merge-copies';
import { type Action, formerName, type Plan } from './plan';

const CREATING: Action['type'][] = ['create', 'deleted-changed', 'merge'];

/** `NAME~HASH`, with a number after it if that is taken. */
function nameAside(path: RepoPath, owner: Changeset, isTaken: (name: RepoPath) => boolean): RepoPath {
  const stem = `${path}~${owner.shortName}`;
  let name = stem;
  for (let number = 1; isTaken(name); number++) name = `${stem}~${number}`;
  return name;
}

export function movePathConflictsAside({ actions }: Plan, local: MergeSide, other: Changeset): void {
  const created = [...actions].filter(([, { type }]) => CREATING.includes(type)).map(([path]) => path);
  const leaving = new Set([...actions].map(([path, action]) => (action.type === 'remove' ? path : formerName(action))));
  const isTaken = (name: RepoPath) => actions.has(name) || !!local.manifest.get(name);
  const neededFolders = new Set(created.flatMap((path) => parentFolders(path)));
  const inNeededPlace = [...neededFolders].filter((folder) => other.has(folder));
  if (inNeededPlace.some((folder) => other.manifest.hasFolder(folder))) {
    for (const path of inNeededPlace) other.repo.ui.warn(`${path}: is both a file and a directory\n`);
    throw new HgError('ABORT', 'destination manifest contains path conflicts');
  }

  const keptFolders = new Set(local.manifest.paths().flatMap((path) => (leaving.has(path) ? [] : parentFolders(path))));
  for (const path of created.filter((one) => other.has(one) && keptFolders.has(one))) {
    const action = actions.get(path)!;
    const renamed = nameAside(path, other, isTaken);
    actions.set(renamed, action.type === 'create' ? { type: 'get-moved', from: path, flags: action.flags } : action);
    actions.set(path, { type: 'path-conflict', renamed, side: 'other' });
  }
  for (const path of neededFolders) {
    if (!local.manifest.get(path) || leaving.has(path)) continue;
    const renamed = nameAside(path, local.context.p1, isTaken);
    actions.set(path, { type: 'path-conflict', renamed, side: 'local' });
  }
}
