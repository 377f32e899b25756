import { toText } from '../../../foundation/base/bytes';
import { byKey } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { joinPath, pathBelow } from '../../../foundation/base/paths';
import { splitOnce } from '../../../foundation/base/strings';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import { hidePassword } from '../../../foundation/config/paths';
import { checkPathText } from '../../../foundation/match/repo-path';
import { addOnsOf, presentPath } from '../../../repository/add-ons';
import { Changeset, type Context } from '../../../repository/changesets/context';
import { type Pin, pinsOf } from '../../../repository/changesets/subrepo-pins';
import { fileType } from './contents';
import type { TreeEntry } from './query-types';

type Kind = Pick<TreeEntry, 'type' | 'subrepo'>;

/** An `.hgsub` that makes no sense should not hide the files. */
function subreposIn(context: Context): { pins: Map<RepoPath, Pin>; cause?: ByteString } {
  try {
    const pins = pinsOf(context);
    for (const path of pins.keys()) checkPathText(path);
    return { pins };
  } catch (error) {
    if (!(error instanceof HgError) || error.code === 'NETWORK' || error.code === 'STORAGE') throw error;
    return { pins: new Map(), cause: `subrepositories cannot be listed: ${error.message}` };
  }
}

/** Folders come first. */
export function listFolder(context: Context, folder: RepoPath): { entries: TreeEntry[]; cause?: ByteString } {
  const { repo } = context;
  const files =
    context instanceof Changeset && !addOnsOf(repo).some((addOn) => 'presentPath' in addOn)
      ? context.manifest.entriesBelow(folder)
      : context.paths().map((path) => ({ path: presentPath(repo, path), flags: context.flags(path) }));
  const kinds = new Map<ByteString, Kind>();
  const add = (path: RepoPath, kind: Kind) => {
    const [name, rest] = splitOnce(pathBelow(folder, path) ?? '', '/');
    if (name) kinds.set(name, rest === undefined ? kind : { type: 'directory' });
  };
  for (const { path, flags } of files) add(path, { type: fileType(flags) });
  const { pins, cause } = subreposIn(context);
  for (const [path, { kind, source, revision }] of pins) {
    const isPresent = kind === 'hg' && repo.root.hasFolder(`${path}/.hg`);
    add(path, { type: 'directory', subrepo: { kind, source: toText(hidePassword(source)), revision, isPresent } });
  }
  if (folder && !kinds.size) throw new HgError('NO_SUCH_FILE', `${folder}: no such folder in rev ${context.shortName}`);
  const isFolder = ([, { type }]: [ByteString, Kind]) => Number(type === 'directory');
  const entries = [...kinds]
    .sort((left, right) => isFolder(right) - isFolder(left) || byKey(left, right))
    .map(([name, kind]) => ({ name: toText(name), path: toText(joinPath(folder, name)), ...kind }));
  return { entries, cause };
}
