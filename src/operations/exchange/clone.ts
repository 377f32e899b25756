import { hasCode, HgError } from '../../foundation/base/errors';
import { type ByteString, NULL_NODE } from '../../foundation/base/types';
import { hasScheme } from '../../foundation/config/paths';
import { shielded } from '../../foundation/ui/host';
import { Ui } from '../../foundation/ui/ui';
import { nativePath } from '../../foundation/vfs/disk';
import { Folder } from '../../foundation/vfs/folder';
import { configFiles, readLayout } from '../../repository/layout';
import { bookmarksFolder } from '../../repository/names/bookmarks';
import { phasesOf, SECRET } from '../../repository/names/phases';
import { openRepository, uiForPeer } from '../../repository/open-repository';
import { Repository } from '../../repository/repository';
import { createRepositoryFiles, requirementsFor } from '../../repository/store/format';
import { changing } from '../../repository/transactions/locks';
import { runRepositoryHooks } from '../../repository/transactions/transaction';
import { bookmarkNodes } from './bookmarks';
import { bookmarksOfPeer, type Peer } from './peers/peer';
import { pull, type PullOptions } from './pull';
import { isPublishing } from './receiver';

export interface CloneOptions extends Pick<PullOptions, 'heads' | 'wantsStream'> {
  /** What becomes the default path. */
  origin: ByteString;
  /** Whether a repository in the same file system may simply be copied. */
  mayCopy: boolean;
}

const NOT_COPIED = /^(lock|requires|undo.*|journal.*|bookmarks|hgrc.*|dirstate.*|branch|cache|wcache|merge)$/;
/** A copy takes these from the settings, as they do not affect the files that are copied. */
const OWN_FORMATS = ['share-safe', 'dirstate-v2', 'dirstate-tracked-key-v1', 'bookmarksinstore'];

/** A store that is mounted over HTTP has changesets, but lists no files. */
function isListable({ root, layout, length }: Repository): boolean {
  return !length || root.vfs.list(layout.store.path).length > 0;
}

function canCopy(source: Repository | undefined, target: Folder): source is Repository {
  return (
    !!source &&
    source.root.vfs === target.vfs &&
    !source.options.whyReadOnly &&
    source.layout.requirements.has('store') &&
    isListable(source) &&
    phasesOf(source.unfiltered).every((phase) => phase < SECRET)
  );
}

/** In a browser the copies share their bytes with the originals. */
async function copyStore(source: Repository, hg: Folder): Promise<void> {
  const { store } = source.layout;
  await runRepositoryHooks(source, 'preoutgoing', { source: 'clone' });
  const copy = () => {
    if (store.has('journal'))
      throw new HgError('ABORT', 'abandoned transaction found', "run 'hg recover' to clean up transaction");
    for (const [name, kind] of store.walk()) {
      if (kind === 'file' && !NOT_COPIED.test(name) && (name !== 'phaseroots' || !isPublishing(source)))
        hg.vfs.copy(store.join(name), hg.join(`store/${name}`));
    }
  };
  // A source that cannot be locked cannot be written to by this user either.
  await changing(source, copy).catch((error: unknown) =>
    hasCode(error, 'STATE') && error.message.startsWith('could not lock') ? copy() : Promise.reject(error),
  );
  await runRepositoryHooks(source, 'outgoing', { source: 'clone', node: NULL_NODE });
}

function formatsOfCopy({ layout }: Repository, wanted: ReadonlySet<string>): Set<string> {
  const inherited = [...layout.requirements].filter(
    (name) => !OWN_FORMATS.includes(name) && !/shared|exp-sparse/.test(name),
  );
  return new Set([...inherited, ...OWN_FORMATS.filter((name) => wanted.has(name))]);
}

/** Makes a repository without a checkout. A failure leaves nothing behind. */
export async function clone(ui: Ui, peer: Peer, root: Folder, options: CloneOptions): Promise<Repository> {
  const hg = root.folder('.hg');
  const existed = root.has('');
  const source = peer.readable;
  const isCopy = options.mayCopy && !options.heads && canCopy(source, root);
  const origin = hasScheme(options.origin) ? options.origin : nativePath(root.vfs, options.origin);
  const wanted = requirementsFor(ui.config);
  const formats = isCopy ? formatsOfCopy(source, wanted) : wanted;
  try {
    createRepositoryFiles(hg, formats);
    hg.write('hgrc', `[paths]\ndefault = ${origin}\n`);
    if (isCopy) await copyStore(source, hg);
    const layout = readLayout(root.vfs, root.path);
    const repo = await openRepository(uiForPeer(ui, configFiles(layout)), layout, { storesCaches: true });
    const remoteBookmarks = await bookmarksOfPeer(peer);
    if (!isCopy) await pull(repo, peer, { ...options, remoteBookmarks, bookmarksMode: 'ignore' });
    const marks = [...(isCopy ? bookmarkNodes(source) : remoteBookmarks)].filter(
      ([, node]) => repo.findRev(node) !== undefined,
    );
    if (marks.length)
      bookmarksFolder(repo).write(
        'bookmarks',
        marks.map(([name, node]) => `${node} ${ui.encoding.fromLocal(name)}\n`).join(''),
      );
    repo.invalidate();
    return repo;
  } catch (error) {
    shielded(ui.host, () => (existed ? hg : root).remove(''));
    throw error;
  }
}
