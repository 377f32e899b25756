import { attempt, FileError, HgError } from '../foundation/base/errors';
import { dirname } from '../foundation/base/paths';
import { trimEnd } from '../foundation/base/strings';
import type { ByteString } from '../foundation/base/types';
import { readRequirements } from './store/requirements';
import { resolveGiven } from '../foundation/vfs/disk';
import { Folder } from '../foundation/vfs/folder';
import type { Vfs } from '../foundation/vfs/vfs';

/** Where a repository's files are, and in which formats. */
export interface Layout {
  /** Set for a share whose source has gained or lost `share-safe` since. */
  readonly mismatch?: (typeof MISMATCHES)[number];
  /** The working folder. */
  readonly root: Folder;
  readonly hg: Folder;
  /** The `.hg` folder that holds the store: another repository's, if this is a share. */
  readonly source: Folder;
  readonly store: Folder;
  readonly requirements: Set<string>;
}

/** The nearest folder at or above `start` that holds a repository. */
export function findRoot(vfs: Vfs, start: ByteString): ByteString | undefined {
  for (let folder = start; ; folder = dirname(folder)) {
    // The user may lack the permission to look into a folder above.
    if (attempt(() => new Folder(vfs, folder).hasFolder('.hg'), 'EACCES', 'EPERM')) return folder;
    if (folder === '/') return undefined;
  }
}

const MISMATCHES = ['source-safe', 'source-not-safe'] as const;

export function readLayout(vfs: Vfs, path: ByteString, shownAs = path): Layout {
  if (!new Folder(vfs, path).hasFolder('.hg')) throw new HgError('NO_REPOSITORY', `repository ${shownAs} not found`);
  const root = new Folder(vfs, vfs.realPath(path));
  const hg = root.folder('.hg');
  const requirements = new Set(readRequirements(hg));
  let source = hg;
  if (requirements.has('shared') || requirements.has('relshared')) {
    source = new Folder(vfs, resolveGiven(vfs, hg.path, trimEnd(hg.readString('sharedpath'), '\n')));
    if (!source.hasFolder(''))
      throw new HgError('NO_REPOSITORY', `.hg/sharedpath points to nonexistent directory ${source.path}`);
  }
  const isSafe = requirements.has('share-safe');
  const ofSource = source === hg ? undefined : readRequirements(source);
  const isMismatched = ofSource?.includes('share-safe') === !isSafe;
  if (isSafe)
    for (const name of isMismatched ? ofSource : readRequirements(source.folder('store'))) requirements.add(name);
  if (isMismatched) requirements.delete('share-safe');
  const mismatch = isMismatched ? MISMATCHES[Number(isSafe)] : undefined;
  return {
    root,
    hg,
    source,
    store: requirements.has('store') ? source.folder('store') : source,
    requirements,
    mismatch,
  };
}

/** A repository whose store is missing would otherwise look like an empty one. */
export function requireStore({ source, requirements }: Layout): void {
  const isShareSafe = requirements.has('share-safe');
  if ((isShareSafe || requirements.has('store')) && !source.hasFolder('store'))
    throw new HgError(
      'CORRUPT',
      `the repository's store is missing: ${source.join('store')}`,
      'it holds all history; restore it from a backup, or clone anew',
    );
  if (isShareSafe && !source.has('store/requires')) throw new FileError('ENOENT', source.join('store/requires'));
}

/** The repository's own configuration files, each with the root that its relative paths start from. */
export function configFiles({ root, hg, source, requirements }: Layout): [file: ByteString, root: ByteString][] {
  const own: [ByteString, ByteString][] = [[hg.join('hgrc'), root.path]];
  if (!requirements.has('share-safe')) return own;
  const inherited: typeof own = source === hg ? [] : [[source.join('hgrc'), root.path]];
  return [...inherited, ...own, [hg.join('hgrc-not-shared'), root.path]];
}
