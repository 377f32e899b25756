/** Finds the repositories among what was loaded, and decides where each path goes. */
import { HgError } from '../../../foundation/base/errors';
import { foldersOf, joinPath, pathBelow } from '../../../foundation/base/paths';
import type { ByteString } from '../../../foundation/base/types';

export interface Placement {
  /** The repositories' roots, below the destination. */
  roots: ByteString[];
  /** Where a loaded path goes below the destination; undefined if it is left out. */
  place(path: ByteString): ByteString | undefined;
}

const REPOSITORY_FILES = '(requires|00changelog\\.i|store/00changelog\\.i)';
const IN_HG_FOLDER = new RegExp(`^(?:(.*)/)?\\.hg/${REPOSITORY_FILES}$`, 's');
const IN_RENAMED_FOLDER = new RegExp(`^(?:(.*?)/)??(?:00changelog\\.i|store/00changelog\\.i)$`, 's');

/** The pattern's first group is the folder. It is absent for the top. */
function foldersMatching(paths: ByteString[], pattern: RegExp): ByteString[] {
  const folders = new Set<ByteString>();
  for (const path of paths) {
    const match = pattern.exec(path);
    if (match) folders.add(match[1] ?? '');
  }
  return [...folders].sort();
}

function notFound(paths: ByteString[]): HgError {
  const has = (pattern: RegExp) => paths.some((path) => pattern.test(path));
  if (has(/(^|\/)\.git(\/|$)/) || (has(/(^|\/)HEAD$/) && has(/(^|\/)objects\//))) {
    return new HgError(
      'NO_REPOSITORY',
      'this is a Git repository, not a Mercurial one',
      "convert it with Mercurial's convert extension or hg-git first",
    );
  }
  if (has(/(^|\/)\.hg_archival\.txt$/)) {
    return new HgError(
      'NO_REPOSITORY',
      "no .hg folder was found: this is a snapshot made by 'hg archive', without history",
      'load a clone of the repository',
    );
  }
  if (has(/(^|\/)\.hg(\/|$)/))
    return new HgError('NO_REPOSITORY', "the .hg folder is incomplete: it has neither 'requires' nor a changelog");
  return new HgError(
    'NO_REPOSITORY',
    'no .hg folder was found',
    'choose the folder that holds .hg, or an archive of it with hidden files included',
  );
}

export function planPlacement(paths: ByteString[]): Placement {
  const found = foldersMatching(paths, IN_HG_FOLDER);
  // A repository inside another's `.hg`, such as a patch queue, is part of that one.
  const roots = found.filter((root) => !/(^|\/)\.hg(\/|$)/.test(root));
  if (roots.length) {
    const top = roots.every((root) => pathBelow(roots[0]!, root) !== undefined) ? roots[0]! : '';
    return { roots: roots.map((root) => pathBelow(top, root)!), place: (path) => pathBelow(top, path) };
  }
  // What was loaded may be a `.hg` folder itself, under any name.
  const [bare, ...others] = foldersMatching(paths, IN_RENAMED_FOLDER).filter((folder) => !/(^|\/)store$/.test(folder));
  if (bare === undefined || others.length) throw notFound(paths);
  const place = (path: ByteString) => {
    const below = pathBelow(bare, path);
    return below === undefined ? undefined : joinPath('.hg', below);
  };
  return { roots: [''], place };
}

/** A file below a symlink or another file would be written somewhere else than its path says. */
export function checkTree(kinds: ReadonlyMap<ByteString, { kind: string }>): void {
  for (const folder of foldersOf(kinds.keys())) {
    const kind = kinds.get(folder)?.kind ?? 'directory';
    if (kind !== 'directory') throw new HgError('BAD_ARCHIVE', `${folder} is both a ${kind} and a folder`);
  }
}
