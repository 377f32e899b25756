/** Makes a folder on disk equal to a stored repository. */
import { equalBytes, toText } from '../../../foundation/base/bytes';
import { findCaseCollision } from '../../../foundation/base/case-folding';
import { HgError } from '../../../foundation/base/errors';
import { foldersOf } from '../../../foundation/base/paths';
import type { ByteString } from '../../../foundation/base/types';
import type { Folder } from '../../../foundation/vfs/folder';
import { hasLitterName } from '../load/litter';
import type { Caller, SaveResult } from '../protocol';
import { flagsOf, isOriginFile, type Origin, readOrigin, type Stamp, writeOrigin } from './origin';
import type { PickedFolder } from './picked-folder';

const ZIP_HINT = 'write to an empty folder, or download a zip';
/** Finder rewrites these whenever someone looks into the folder. */
const FINDER_NOTES_IN_HG = /^\.hg\/(.*\/)?\.DS_Store$/;

export interface Plan {
  origin: Origin;
  toWrite: ByteString[];
  toRemove: ByteString[];
  folders: ByteString[];
  skipped: ByteString[];
}

const hasStamp = (stamp: Stamp | undefined, size: number, mtime: number) => stamp?.[0] === size && stamp[1] === mtime;

async function requireUnchanged(target: PickedFolder, found: Map<ByteString, File>, origin: Origin): Promise<void> {
  const refuse = (path: ByteString, how: string) =>
    new HgError('STATE', `${target.name} changed since it was loaded: ${path} was ${how}`, ZIP_HINT);
  for (const [path, { size, lastModified }] of found) {
    if (!hasStamp(origin.files.get(path), size, lastModified) && !FINDER_NOTES_IN_HG.test(path))
      throw refuse(path, origin.files.has(path) ? 'modified' : 'added');
  }
  for (const path of origin.files.keys())
    if (!found.has(path) && !FINDER_NOTES_IN_HG.test(path) && (await target.allows(path)))
      throw refuse(path, 'removed');
}

async function refuseCaseCollisions(target: PickedFolder, files: ByteString[]): Promise<void> {
  const collision = findCaseCollision(files.toSorted());
  if (collision && (await target.ignoresCase()))
    throw new HgError('STATE', collision, `${target.name} ignores case; rename one of them, or download a zip`);
}

/** In this order, a write that stops halfway leaves no changeset without its data. */
function stageOf(path: ByteString): number {
  const stages = [
    /\.d$/,
    /^\.hg\/(store\/)?(data|dh|meta)\//,
    /\/(00manifest|fncache)/,
    /\/00changelog/,
    /^\.hg\/store\//,
    /^\.hg\/(?!dirstate$)/,
  ];
  const stage = path.startsWith('.hg/') ? stages.findIndex((pattern) => pattern.test(path)) : stages.length;
  return stage < 0 ? stages.length + 1 : stage;
}

/** Finds what to do, and every reason not to, and leaves the folder as it was. */
export async function planWriteBack(root: Folder, target: PickedFolder): Promise<Plan> {
  if (!root.hasFolder('.hg')) throw new HgError('NO_REPOSITORY', `${root.path} is not a repository`);
  const all = await target.files();
  const isEmpty = all.every(([path]) => hasLitterName(path));
  const origin: Origin | undefined = isEmpty ? { files: new Map(), flags: new Map() } : readOrigin(root);
  if (!origin || (!isEmpty && !all.some(([path]) => path.startsWith('.hg/'))))
    throw new HgError(
      'STATE',
      `${target.name} is not empty, and is not the folder that this repository came from`,
      ZIP_HINT,
    );
  // Some browsers show a symlink as what it points to. Writing there would change that instead.
  const isLinked = (path: ByteString) =>
    [path, ...foldersOf([path])].some((part) => origin.flags.get(part)?.startsWith('l'));
  const isLitter = (path: ByteString) => hasLitterName(path) && !origin.files.has(path) && !root.has(path);
  const found = new Map(all.filter(([path]) => !isLinked(path) && !isLitter(path)));
  await requireUnchanged(target, found, origin);

  const ours = [...root.walk()].filter(([path]) => !isOriginFile(path));
  const filesAndLinks = ours.flatMap(([path, kind]) => (kind === 'directory' ? [] : [path]));
  await refuseCaseCollisions(target, filesAndLinks);
  const pathsOf = (wanted: string) =>
    ours.flatMap(([path, kind]) => (kind === wanted && !isLinked(path) ? [path] : []));
  const toWrite: ByteString[] = [];
  for (const path of pathsOf('file')) {
    const theirs = found.get(path);
    const { size, mtime } = root.stat(path)!;
    const isSame = theirs
      ? theirs.size === size && equalBytes(new Uint8Array(await theirs.arrayBuffer()), root.read(path)!)
      : hasStamp(origin.files.get(path), size, mtime);
    if (!isSame) toWrite.push(path);
  }
  const toRemove = [...origin.files.keys()].filter((path) => root.stat(path)?.kind !== 'file');
  for (const path of [...toWrite, ...toRemove]) {
    if (!(await target.allows(path)))
      throw new HgError('UNSUPPORTED', `the browser does not allow the name ${path}`, 'download a zip');
  }
  const skipped = [...new Set([...ours.map(([path]) => path), ...origin.flags.keys()])].filter((path) => {
    const now = flagsOf(root, path);
    const before = origin.flags.get(path) ?? '';
    // The only links and executables in `.hg` are `hg`'s tests of the file system, which need not be kept.
    return now !== before && !path.startsWith('.hg/') && (root.has(path) || before !== 'x');
  });
  toWrite.sort((left, right) => stageOf(left) - stageOf(right));
  const folders = pathsOf('directory').filter((path) => !root.vfs.list(root.join(path)).length);
  return { origin, toWrite, toRemove, folders, skipped: skipped.sort() };
}

/** Records what was done even if it fails, so that it can be tried again. */
export async function writeBack(root: Folder, target: PickedFolder, plan: Plan, caller: Caller): Promise<SaveResult> {
  const { origin, toWrite, toRemove, folders, skipped } = plan;
  const remove = async (paths: ByteString[]) => {
    for (const path of paths) {
      await target.remove(path);
      origin.files.delete(path);
    }
    for (const folder of [...foldersOf(paths)].sort().reverse())
      if (folder && !root.hasFolder(folder)) await target.remove(folder);
  };
  try {
    // Working files go first, as one may stand where a folder is needed. The store loses nothing until it is whole.
    await remove(toRemove.filter((path) => !path.startsWith('.hg/')));
    for (const [done, path] of toWrite.entries()) {
      caller.progress({ topic: 'writing', done, total: toWrite.length, unit: 'files' });
      const { size, lastModified } = await target.write(path, root.read(path)!);
      origin.files.set(path, [size, lastModified]);
    }
    await remove(toRemove.filter((path) => path.startsWith('.hg/')));
    for (const path of folders) if (await target.allows(path)) await target.mkdir(path);
  } finally {
    writeOrigin(root, origin);
  }
  return { written: toWrite.map(toText), removed: toRemove.map(toText), skipped: skipped.map(toText) };
}
