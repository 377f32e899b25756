import { range } from '../../../foundation/base/collections';
import { type NodeId, NULL_REV, type RepoPath, type Rev } from '../../../foundation/base/types';
import { type Impatient, NotHereYet, whenHere } from '../../../foundation/vfs/static/not-here-yet';
import { topologicalHeads } from '../../../repository/graph/topology';
import { readCache } from '../../../repository/names/caches';
import type { Repository } from '../../../repository/repository';
import type { Manifest } from '../../../repository/store/manifest';
import type { Revlog } from '../../../repository/store/revlog';

/** Fewer than the store keeps open, and than a browser lets wait. */
const FILES_AT_ONCE = 100;
/** A mount keeps only so much of one file, so more would be gone again before it is read. */
const MOST_BYTES = 32 << 20;

export interface Version {
  path: RepoPath;
  node: NodeId;
}

/** Runs `work` on several items at a time. One that fails does not hold up the others. */
async function sideBySide<Item>(items: readonly Item[], work: (item: Item) => Promise<unknown>): Promise<void> {
  const queue = items.values();
  const drain = async () => {
    for (const item of queue) await Promise.allSettled([work(item)]);
  };
  await Promise.all(range(0, Math.min(items.length, FILES_AT_ONCE)).map(drain));
}

/** The revisions whose chunks make up these texts. */
function chainsOf(log: Revlog, revs: Iterable<Rev>): Rev[] {
  const members = new Set<Rev>();
  for (const rev of revs)
    for (let at = rev; at !== NULL_REV && !members.has(at); at = log.deltaBase(at) ?? NULL_REV) members.add(at);
  return [...members];
}

/** Fetches parts of a repository on a static host side by side, so that the engine later finds them here. */
export class Fetcher {
  constructor(
    readonly repo: Repository,
    private readonly source: Impatient,
  ) {}

  whenHere<Value>(read: () => Value): Promise<Value> {
    return whenHere(this.source, read);
  }

  /** Whether `read` needs nothing more from the host. */
  isHere(read: () => unknown): boolean {
    try {
      this.source.withoutBlocking(read);
      return true;
    } catch (error) {
      if (!(error instanceof NotHereYet)) throw error;
      // The caller goes on to fetch this along with more, and meets a failure there.
      void Promise.allSettled([error.arrival]);
      return false;
    }
  }

  private async texts(log: Revlog, revs: Rev[]): Promise<void> {
    const chunks = await this.whenHere(() => chainsOf(log, revs));
    await Promise.all(chunks.map((rev) => this.whenHere(() => log.storedChunk(rev))));
  }

  /** All chunks from `first` up to `end`, which lie in a row. */
  private async run(log: Revlog, first = 0, end = log.length): Promise<void> {
    if (log.isInline || first >= end) return;
    const { index, files } = log;
    const [start, stop] = await Promise.all([
      this.whenHere(() => index.offset(first)),
      this.whenHere(() => index.offset(end - 1) + index.storedLength(end - 1)),
    ]);
    if (stop - start > MOST_BYTES) return;
    await this.whenHere(() => files.folder.vfs.read(files.pathOf(`${log.name}.d`), start, stop - start));
  }

  /** The indexes, and what the tags are read from unless they are cached. */
  async basics(): Promise<void> {
    const { repo } = this;
    const { store } = repo;
    await Promise.all([this.whenHere(() => store.manifestLog), this.whenHere(() => store.changelog)]);
    if ((await this.whenHere(() => readCache(repo, 'tags2-visible')))?.tip === repo.tip) return;
    if (!(await this.whenHere(() => store.filelog('.hgtags'))).length) return;
    const manifests = await this.manifests(topologicalHeads(repo));
    await this.files(manifests.flatMap((manifest) => manifest.get('.hgtags') ?? []));
  }

  changesets(revs: Rev[]): Promise<void> {
    const { changelog, length } = this.repo;
    const stored = revs.filter((rev) => rev >= 0 && rev < length);
    return this.texts(changelog, stored);
  }

  changesetRun(first: Rev, end: Rev): Promise<void> {
    return this.run(this.repo.changelog, Math.max(first, 0), Math.min(end, this.repo.length));
  }

  async manifests(revs: Rev[]): Promise<Manifest[]> {
    const { store, changelog } = this.repo;
    await this.changesets(revs);
    const nodes = revs.map((rev) => changelog.record(rev).manifest);
    const stored = nodes.map((node) => store.manifestLog.rev(node));
    await this.texts(store.manifestLog, stored);
    return nodes.map((node) => store.manifest(node));
  }

  indexes(paths: readonly RepoPath[]): Promise<void> {
    return sideBySide(paths, (path) => this.whenHere(() => this.repo.store.filelog(path)));
  }

  files(versions: readonly Version[]): Promise<void> {
    return sideBySide(versions, async ({ path, node }) => {
      const log = await this.whenHere(() => this.repo.store.filelog(path));
      await this.texts(log, [log.rev(node)]);
    });
  }

  /** The changesets of the newest `count` versions up to this one, and with `needsTexts` their content. */
  async history({ path, node }: Version, count: number, needsTexts: boolean): Promise<void> {
    const log = await this.whenHere(() => this.repo.store.filelog(path));
    const end = log.rev(node) + 1;
    const links = range(Math.max(end - count, 0), end).map((rev) => log.index.link(rev));
    // The first version may be a copy, which its text tells.
    await Promise.all([this.changesets(links), needsTexts ? this.run(log, 0, end) : this.texts(log, [0])]);
  }

  /** Every revlog that `fncache` lists. */
  async everything(): Promise<void> {
    const { store } = this.repo;
    const names = await this.whenHere(() => [...store.files.fncache]);
    const paths = names.flatMap((name) => /^data\/(.+)\.i$/s.exec(name)?.[1] ?? []);
    const filelogs = sideBySide(paths, async (path) => this.run(await this.whenHere(() => store.filelog(path))));
    await Promise.all([this.run(store.changelog), this.run(store.manifestLog), filelogs]);
  }
}
