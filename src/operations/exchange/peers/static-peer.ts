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
import { StoreFiles } from '../../../repository/store/store-files';
import type { Part } from '../bundle/container';
import { HttpClient } from './http-client';
import { knownRevs, LocalPeer } from './local-peer';
import type { Peer, Wish } from './peer';

const ROOT = '/mirror';
const PARALLEL_REQUESTS = 6;

class Mirror {
  readonly vfs = new OverlayVfs();

  constructor(private readonly client: HttpClient) {}

  async download(...paths: ByteString[]): Promise<void> {
    const work = async () => {
      for (let path = paths.pop(); path !== undefined; path = paths.pop()) {
        const { status, body, headers } = await this.client.request(percentEncode(path.slice(ROOT.length)));
        const data = body.read(0, body.size);
        if (status !== 404 && !isFallbackPage(headers['content-type'], data)) this.vfs.write(path, data);
      }
    };
    await Promise.all(range(0, PARALLEL_REQUESTS).map(work));
  }

  async downloadRevlogs(files: StoreFiles, names: ByteString[]): Promise<void> {
    await this.download(...names.map((name) => files.pathOf(`${name}.i`)));
    // The inline flag is in the second byte of an index.
    const isSplit = (name: ByteString) =>
      !!files.sizeOf(`${name}.i`) && !(this.vfs.read(files.pathOf(`${name}.i`), 1, 1)[0]! & INLINE);
    await this.download(...names.filter(isSplit).map((name) => files.pathOf(`${name}.d`)));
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
    await this.mirror.downloadRevlogs(
      repo.store.files,
      Array.from(paths, (path) => `data/${path}`),
    );
    return super.fetch(wish);
  }
}

export async function openStaticPeer(ui: Ui, url: ByteString): Promise<Peer> {
  const mirror = new Mirror(new HttpClient(ui, url.replace(/^static-/, '')));
  const shown = hidePassword(url);
  for (const name of ['requires', 'store/requires', '00changelog.i']) await mirror.download(`${ROOT}/.hg/${name}`);
  if (!mirror.vfs.stat(ROOT)) throw new HgError('NO_REPOSITORY', `'${shown}' does not appear to be an hg repository`);
  const layout = readLayout(mirror.vfs, ROOT);
  // A host does not show an empty folder.
  if (!layout.requirements.has('share-safe')) mirror.vfs.mkdir(layout.store.path);
  const repo = await openRepository(uiForPeer(ui, []), layout, {
    isServed: true,
    whyReadOnly: 'cannot lock static-http repository',
  });
  await mirror.downloadRevlogs(repo.store.files, ['00changelog', '00manifest', 'data/.hgtags']);
  await mirror.download(
    bookmarksFolder(repo).join('bookmarks'),
    layout.store.join('phaseroots'),
    layout.store.join('obsstore'),
  );
  return new StaticPeer(repo, shown, mirror);
}
