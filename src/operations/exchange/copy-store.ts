/** The quick way to clone within one file system: the store's files are copied as they are. */
import { HgError } from '../../foundation/base/errors';
import { NULL_NODE } from '../../foundation/base/types';
import type { Config } from '../../foundation/config/config';
import type { Folder } from '../../foundation/vfs/folder';
import { phasesOf, SECRET } from '../../repository/names/phases';
import { hiddenRevs } from '../../repository/obsolescence/visibility';
import type { Repository } from '../../repository/repository';
import { wishedRequirements } from '../../repository/store/format';
import { hasUnfinishedWrites } from '../../repository/store/journal';
import { StoreFiles } from '../../repository/store/store-files';
import { changing } from '../../repository/transactions/locks';
import { runRepositoryHooks } from '../../repository/transactions/transaction';
import { isLockRefusal } from './lock-refusal';
import { isPublishing } from './receiver';

const TOP_FILES = /^(00(changelog|manifest)(\.[idn]|-\w+\.nd)|obsstore|phaseroots)$/;
/** A copy takes these from the settings, as they do not affect the files that are copied. */
const OWN_FORMATS = ['share-safe', 'dirstate-v2', 'dirstate-tracked-key-v1'];

/** A store that is mounted over HTTP has changesets, but lists no files. */
function isListable({ root, layout, length }: Repository): boolean {
  return !length || root.vfs.list(layout.store.path).length > 0;
}

export function canCopy(source: Repository | undefined, target: Folder): source is Repository {
  return (
    !!source &&
    source.root.vfs === target.vfs &&
    !source.options.whyReadOnly &&
    isListable(source) &&
    phasesOf(source.unfiltered).every((phase) => phase < SECRET) &&
    // Without its phases, the copy would show what is hidden.
    !(isPublishing(source) && hiddenRevs(source).size)
  );
}

export function formatsOfCopy({ layout }: Repository, config: Config): Set<string> {
  const wanted = wishedRequirements(config);
  const inherited = [...layout.requirements].filter(
    (name) => !OWN_FORMATS.includes(name) && !/shared|exp-sparse/.test(name),
  );
  return new Set([...inherited, ...OWN_FORMATS.filter((name) => wanted.has(name))]);
}

/** `hg` is the `.hg` folder of the copy. What comes from a publishing repository is public there. */
export function copyStoreFiles(source: Repository, hg: Folder, formats: ReadonlySet<string>): void {
  const target = new StoreFiles(formats.has('store') ? hg.folder('store') : hg, formats);
  const { files, folder } = source.store;
  const { vfs } = folder;
  if (folder.has('journal') && hasUnfinishedWrites(files))
    throw new HgError('ABORT', 'abandoned transaction found', "run 'hg recover' to clean up transaction");
  vfs.mkdir(target.folder.path);
  for (const { name } of files.dataFiles()) {
    vfs.copy(files.pathOf(name), target.pathOf(name));
    target.fncache.add(name);
  }
  if (target.requirements.has('fncache') && target.fncache.size) target.folder.write('fncache', target.formatFncache());
  for (const [name] of vfs.list(folder.path)) {
    const isWanted = name === 'bookmarks' ? formats.has('bookmarksinstore') : TOP_FILES.test(name);
    if (isWanted && (name !== 'phaseroots' || !isPublishing(source)))
      vfs.copy(folder.join(name), target.folder.join(name));
  }
}

/** In a browser the copies share their bytes with the originals. */
export async function copyStore(source: Repository, hg: Folder, formats: ReadonlySet<string>): Promise<void> {
  const copy = () => copyStoreFiles(source, hg, formats);
  await runRepositoryHooks(source, 'preoutgoing', { source: 'clone' });
  // A source that cannot be locked cannot be written to by this user either.
  await changing(source, copy).catch((error: unknown) => (isLockRefusal(error) ? copy() : Promise.reject(error)));
}

export const announceCopy = (source: Repository): Promise<void> =>
  runRepositoryHooks(source, 'outgoing', { source: 'clone', node: NULL_NODE });
