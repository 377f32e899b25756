/**
 * With tree manifests each folder has a listing of its own, in the revlog `meta/FOLDER/00manifest`. A listing has a
 * manifest's lines, with names in place of paths, and the flag `t` for a subfolder. The root's is in `00manifest`. It may
 * also be a whole flat manifest, if it came from a flat repository.
 *
 * Here a folder's path ends in a slash, and the root's is empty.
 */
import { getOrAdd, range } from '../../../foundation/base/collections';
import type { NodeId, RepoPath, Rev } from '../../../foundation/base/types';
import type { Journal } from '../journal';
import { isFolderEntry, Manifest, type ManifestEntry } from '../manifest';
import type { Revlog } from '../revlog';
import type { Store } from '../store';
import { type Edits, TreeWriter } from './tree-writer';

/** Revisions of one revlog, each with the changeset that brings it. */
type Links = Map<Rev, Rev>;

const FOLDER_INDEX = /^meta\/(.+\/)00manifest\.i$/s;

export class Trees {
  constructor(private readonly store: Store) {}

  /** Stores the first parent's manifest with some edits, and returns the root's node. */
  write(journal: Journal, link: Rev, edits: Edits, parents: [NodeId, NodeId]): NodeId {
    return new TreeWriter(this.store, journal, link).writeRoot(edits, parents);
  }

  /** The entries of a listing that its first parent lacks. */
  private newEntries(log: Revlog, rev: Rev): ManifestEntry[] {
    const before = new Manifest(log.read(log.index.p1(rev)));
    return before.changesTo(new Manifest(log.read(rev))).flatMap(({ after }) => after ?? []);
  }

  /** The files that are new in a listing, at any depth. Throws if the listing of a new subfolder is missing. */
  newFiles(rev: Rev, folder: RepoPath = ''): ManifestEntry[] {
    return this.newEntries(this.store.folderLog(folder), rev).flatMap((entry) => {
      const path = folder + entry.path;
      if (!isFolderEntry(entry)) return { ...entry, path };
      return this.newFiles(this.store.folderLog(`${path}/`).rev(entry.node), `${path}/`);
    });
  }

  /** The listings that some of a folder's bring with them, at any depth, in the order of `hg`'s bundles. */
  *listingsBelow(links: Links, isCommon: (changeset: Rev) => boolean, folder = ''): Generator<[RepoPath, Links]> {
    const { store } = this;
    const subfolders = new Map<RepoPath, Links>();
    for (const [rev, link] of links) {
      for (const { path, node } of this.newEntries(store.folderLog(folder), rev).filter(isFolderEntry)) {
        const log = store.folderLog(`${folder}${path}/`);
        const own = log.rev(node);
        if (isCommon(log.index.link(own))) continue;
        const ownLinks = getOrAdd(subfolders, `${folder}${path}/`, (): Links => new Map());
        if (!ownLinks.has(own)) ownLinks.set(own, link);
      }
    }
    for (const [subfolder, ownLinks] of [...subfolders].reverse()) {
      yield [subfolder, ownLinks];
      yield* this.listingsBelow(ownLinks, isCommon, subfolder);
    }
  }

  /** The folders that any revision of a folder has had directly in it. */
  subfoldersOf(folder: RepoPath): RepoPath[] {
    const log = this.store.folderLog(folder);
    const entries = range(0, log.length).flatMap((rev) => this.store.storedEntries(log, rev).filter(isFolderEntry));
    return [...new Set(entries.map(({ path }) => `${folder}${path}/`))];
  }

  /** The revlogs of all folders but the root. */
  folderLogs(): Revlog[] {
    const folders = this.store.files.dataFiles().flatMap(({ name }) => FOLDER_INDEX.exec(name)?.[1] ?? []);
    return folders.map((folder) => this.store.folderLog(folder));
  }
}
