import { toBytes, toByteString } from '../../foundation/base/bytes';
import { byKey, RecentCache } from '../../foundation/base/collections';
import {
  type ByteString,
  type NodeId,
  NULL_NODE,
  NULL_REV,
  type RepoPath,
  type Rev,
} from '../../foundation/base/types';
import type { Folder } from '../../foundation/vfs/folder';
import { Changelog } from './changelog';
import { deltaHunks } from './delta';
import { Filelog } from './filelog';
import { isFolderEntry, Manifest, type ManifestEntry, parseManifestLines } from './manifest';
import { Revlog } from './revlog';
import { type CacheFiles, StoreFiles } from './store-files';

const MOST_OPEN_FILELOGS = 256;
const MOST_CACHED_MANIFESTS = 8;

/** A repository's revlogs, opened on first use. */
export class Store {
  readonly files: StoreFiles;
  private openChangelog: Changelog | undefined;
  private openManifestLog: Revlog | undefined;
  private readonly filelogs = new RecentCache<RepoPath, Filelog>(MOST_OPEN_FILELOGS);
  private readonly folderLogs = new RecentCache<RepoPath, Revlog>(MOST_OPEN_FILELOGS);
  private readonly manifests = new RecentCache<NodeId, Manifest>(MOST_CACHED_MANIFESTS);

  constructor(
    readonly folder: Folder,
    requirements: ReadonlySet<string>,
    private readonly toleratesDamage = false,
    caches?: CacheFiles,
  ) {
    this.files = new StoreFiles(folder, requirements, caches);
  }

  get changelog(): Changelog {
    this.openChangelog ??= new Changelog(this.files, '00changelog', { toleratesDamage: this.toleratesDamage });
    return this.openChangelog;
  }

  get manifestLog(): Revlog {
    this.openManifestLog ??= new Revlog(this.files, '00manifest', { toleratesDamage: this.toleratesDamage });
    return this.openManifestLog;
  }

  filelog(path: RepoPath): Filelog {
    return this.filelogs.getOrAdd(
      path,
      () => new Filelog(this.files, `data/${path}`, { toleratesDamage: this.toleratesDamage }),
    );
  }

  get hasTreeManifests(): boolean {
    return this.files.requirements.has('treemanifest');
  }

  /** The revlog of a folder's tree manifests. Its path ends in a slash, and the root's is empty. */
  folderLog(folder: RepoPath): Revlog {
    if (!folder) return this.manifestLog;
    return this.folderLogs.getOrAdd(
      folder,
      () => new Revlog(this.files, `meta/${folder}00manifest`, { toleratesDamage: this.toleratesDamage }),
    );
  }

  /** The lines that a flat manifest would have for a folder. `trees/trees.ts` has the format. */
  private flatten(folder: RepoPath, node: NodeId): ByteString {
    const log = this.folderLog(folder);
    const parts = parseManifestLines(toByteString(log.borrow(log.rev(node)))).map((entry): [RepoPath, ByteString] =>
      isFolderEntry(entry)
        ? [`${entry.path}/`, this.flatten(`${folder}${entry.path}/`, entry.node)]
        : [entry.path, `${folder}${entry.path}\0${entry.node}${entry.flags}\n`],
    );
    return parts
      .sort(byKey)
      .map(([, lines]) => lines)
      .join('');
  }

  manifest(node: NodeId): Manifest {
    if (node === NULL_NODE) return Manifest.EMPTY;
    return this.manifests.getOrAdd(node, () => {
      if (this.hasTreeManifests) return new Manifest(toBytes(this.flatten('', node)));
      const rev = this.manifestLog.rev(node);
      // Read it now, so that damage is reported here and not at some later use.
      this.manifestLog.borrow(rev);
      return new Manifest(() => this.manifestLog.borrow(rev));
    });
  }

  /** The entries that a manifest's stored chunk holds: all that are new in it, and perhaps more. */
  storedEntries(log: Revlog, rev: Rev): ManifestEntry[] {
    if ((log.deltaBase(rev) ?? NULL_REV) === NULL_REV) return parseManifestLines(toByteString(log.borrow(rev)));
    return parseManifestLines(
      deltaHunks(log.borrowChunk(rev))
        .map(({ data }) => toByteString(data))
        .join(''),
    );
  }
}
