/** Walks over the versions of files. */
import { getOrAdd, MaxHeap } from '../../foundation/base/collections';
import type { RepoPath, Rev } from '../../foundation/base/types';
import { allParents, type FileVersion, type PastVersion, versionKey } from './file-version';
import type { Repository } from '../repository';

/** The changesets that brought the versions and their ancestors, descending, across copies. */
export function* followFiles(start: FileVersion[], parentsOf = allParents): Generator<[Rev, FileVersion[]]> {
  const waiting = new Map<Rev, Map<string, FileVersion>>();
  const order = new MaxHeap();
  const add = (version: FileVersion) => {
    if (!waiting.has(version.rev)) order.push(version.rev);
    getOrAdd(waiting, version.rev, () => new Map()).set(versionKey(version), version);
  };
  for (const version of start) add(version.introduced());
  while (order.size) {
    const rev = order.pop();
    const versions = [...waiting.get(rev)!.values()];
    waiting.delete(rev);
    yield [rev, versions];
    for (const version of versions) parentsOf(version).slice(0, 2).forEach(add);
  }
}

/** Enough for any revision number, so that padded numbers sort as text. */
const REV_DIGITS = 10;

/** A queue with an item for each file version. The version that links to the latest changeset comes out first. */
export class VersionQueue<Item> {
  private readonly waiting = new Map<string, Item>();

  add(version: PastVersion, item: Item): void {
    this.waiting.set(String(version.linkRev).padStart(REV_DIGITS, '0') + version.node, item);
  }

  take(): Item | undefined {
    const key = [...this.waiting.keys()].sort().at(-1) ?? '';
    const item = this.waiting.get(key);
    this.waiting.delete(key);
    return item;
  }
}

export function* fileAncestors(start: FileVersion): Generator<PastVersion> {
  const queue = new VersionQueue<PastVersion>();
  for (let version: FileVersion | undefined = start; version; version = queue.take()) {
    if (version !== start) yield version as PastVersion;
    for (const parent of version.parents()) queue.add(parent, parent);
  }
}

/** The changesets that a filelog links to. Where that one is hidden, a visible one with the same version stands in. */
export function linkedRevs(repo: Repository, path: RepoPath): Rev[] {
  const { index } = repo.store.filelog(path);
  return Array.from({ length: index.length }, (_, fileRev) => {
    const link = index.link(fileRev);
    if (link >= repo.length) return [];
    if (repo.isVisible(link)) return [link];
    for (const rev of repo.revs(link)) {
      const { files, manifest } = repo.changelog.record(rev);
      if (files.includes(path) && repo.store.manifest(manifest).get(path)?.node === index.node(fileRev)) return [rev];
    }
    return [];
  }).flat();
}
