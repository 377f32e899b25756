/** A plain `.hg` tree on a static host. The files that are needed are downloaded, and then read as a local repository. */
import { range } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { percentEncode } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { hidePassword } from '../../../foundation/config/paths';
import { Ui } from '../../../foundation/ui/ui';
import { OverlayVfs } from '../../../foundation/vfs/overlay-vfs';
import { isFallbackPage } from '../../../foundation/vfs/static/fallback-page';
import { onlyIn } from '../../../repository/graph/graph';
import { readLayout } from '../../../repository/layout';
import { bookmarksFolder } from '../../../repository/names/bookmarks';
import { openRepository, uiForPeer } from '../../../repository/open-repository';
import { Repository } from '../../../repository/repository';
import { INLINE } from '../../../repository/store/revlog';
import type { Store } from '../../../repository/store/store';
import { StoreFiles } from '../../../repository/store/store-files';
import { loadTreesFor, treesOf } from '../../../repository/store/trees/load';
import type { Part } from '../bundle/container';
import { HttpClient } from './http-client';
import { knownRevs, LocalPeer } from './local-peer';
import type { Peer, Wish } from './peer';

const ROOT = '/mirror';
const PARALLEL_REQUESTS = 6;

class Mirror {
  readonly vfs = new OverlayVfs();
  /** The files that the host answered 403 for. Some hosts, such as S3, say so of a missing one. */
  private readonly refused = new Set<ByteString>();

  constructor(private readonly client: HttpClient) {}

  async download(...paths: ByteString[]): Promise<void> {
    const work = async () => {
      for (let path = paths.pop(); path !== undefined; path = paths.pop()) {
        const { status, body, headers } = await this.client.requestFile(percentEncode(path.slice(ROOT.length)));
        const data = body.read(0, body.size);
        if (status === 403) this.refused.add(path);
        if (status < 300 && !isFallbackPage(headers['content-type'], data)) this.vfs.write(path, data);
      }
    };
    await Promise.all(range(0, PARALLEL_REQUESTS).map(work));
  }

  /** For files that must be there, so that a 403 is not taken for damage. */
  requireAllowed(...paths: ByteString[]): void {
    const refused = paths.find((path) => this.refused.has(path));
    if (refused) throw new HgError('REMOTE', `HTTP Error 403: Forbidden: ${refused.slice(ROOT.length + 1)}`);
  }

  async downloadRevlogs(files: StoreFiles, names: ByteString[]): Promise<void> {
    await this.download(...names.map((name) => files.pathOf(`${name}.i`)));
    // The inline flag is in the second byte of an index.
    const isSplit = (name: ByteString) =>
      !!files.sizeOf(`${name}.i`) && !(this.vfs.read(files.pathOf(`${name}.i`), 1, 1)[0]! & INLINE);
    const dataFiles = names.filter(isSplit).map((name) => files.pathOf(`${name}.d`));
    await this.download(...dataFiles);
    this.requireAllowed(...dataFiles);
  }
}

class StaticPeer extends LocalPeer {
  /** Only the files that a fetch asks for are there. */
  override readonly readable = undefined;

  constructor(
    repo: Repository,
    url: ByteString,
    private readonly mirror: Mirror,
  ) {
    super(repo, url);
  }

  override async fetch(wish: Wish): Promise<Iterable<Part>> {
    const { repo } = this;
    const revs = onlyIn(repo, knownRevs(repo, wish.heads), knownRevs(repo, wish.common));
    const paths = new Set(revs.flatMap((rev) => repo.changelog.record(rev).files));
    const { files } = repo.store;
    const names = Array.from(paths, (path) => `data/${path}`);
    await this.mirror.downloadRevlogs(files, names);
    this.mirror.requireAllowed(...names.map((name) => files.pathOf(`${name}.i`)));
    return super.fetch(wish);
  }
}

/** A level at a time, as only a folder's revlog names its subfolders. */
async function downloadFolderLogs(mirror: Mirror, store: Store): Promise<void> {
  await loadTreesFor(store);
  const trees = treesOf(store);
  if (!trees) return;
  for (let level = trees.subfoldersOf(''); level.length; level = level.flatMap((one) => trees.subfoldersOf(one))) {
    const names = level.map((folder) => `meta/${folder}00manifest`);
    await mirror.downloadRevlogs(store.files, names);
    mirror.requireAllowed(...names.map((name) => store.files.pathOf(`${name}.i`)));
  }
}

export async function openStaticPeer(ui: Ui, url: ByteString): Promise<Peer> {
  const mirror = new Mirror(new HttpClient(ui, url.replace(/^static-/, '')));
  const shown = hidePassword(url);
  for (const name of ['requires', 'store/requires', '00changelog.i']) await mirror.download(`${ROOT}/.hg/${name}`);
  if (!mirror.vfs.stat(ROOT)) {
    mirror.requireAllowed(`${ROOT}/.hg/requires`);
    throw new HgError('NO_REPOSITORY', `'${shown}' does not appear to be an hg repository`);
  }
  const layout = readLayout(mirror.vfs, ROOT);
  if (layout.requirements.has('share-safe')) mirror.requireAllowed(`${ROOT}/.hg/store/requires`);
  // A host does not show an empty folder.
  if (!layout.requirements.has('share-safe')) mirror.vfs.mkdir(layout.store.path);
  const repo = await openRepository(uiForPeer(ui, []), layout, {
    isServed: true,
    whyReadOnly: 'cannot lock static-http repository',
  });
  await mirror.downloadRevlogs(repo.store.files, ['00changelog', '00manifest', 'data/.hgtags']);
  await downloadFolderLogs(mirror, repo.store);
  await mirror.download(
    bookmarksFolder(repo).join('bookmarks'),
    layout.store.join('phaseroots'),
    layout.store.join('obsstore'),
  );
  return new StaticPeer(repo, shown, mirror);
}
