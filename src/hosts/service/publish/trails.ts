/** What the walk through the changesets learns of each file and folder, for the walk through the files. */
import { getOrAdd } from '../../../foundation/base/collections';
import { foldersOf } from '../../../foundation/base/paths';
import type { NodeId, RepoPath, Rev } from '../../../foundation/base/types';
import type { Manifest, ManifestChange, ManifestEntry } from '../../../repository/store/manifest';
import { ABSENT, type FileState, type Timeline } from '../site/format';

/** A file of a changeset whose diff the site keeps ready. Its sides are named as in a manifest. */
export interface WantedComparison {
  rev: Rev;
  position: number;
  before?: Pick<ManifestEntry, 'path' | 'node'>;
  isRemoval: boolean;
}

/** One version of a file, as the changesets show it. */
export interface Sighting {
  /** Counts the sightings of the file. It is the version too, unless the filelog has some that no changeset uses. */
  order: number;
  broughtBy: Rev[];
  comparisons: WantedComparison[];
}

export class FileTrail {
  readonly sightings = new Map<NodeId, Sighting>();
  /** It has a sighting's `order` in place of each version. */
  readonly timeline: Timeline = [];
  /** By `order`. The walk through the files fills this. */
  readonly versions: number[] = [];

  sight(node: NodeId, rev: Rev): Sighting {
    return getOrAdd(this.sightings, node, () => ({ order: this.sightings.size, broughtBy: [rev], comparisons: [] }));
  }
}

export class Trails {
  readonly files = new Map<RepoPath, FileTrail>();
  readonly folders = new Map<RepoPath, Timeline>();

  private noteFolders(rev: Rev, files: ManifestChange[], without: Manifest, version: number): void {
    for (const folder of foldersOf(files.map(({ path }) => path)))
      if (folder && !without.hasFolder(folder)) getOrAdd(this.folders, folder, () => []).push([rev, version]);
  }

  noteChanges(rev: Rev, base: Manifest, manifest: Manifest, changes: ManifestChange[]): void {
    for (const { path, after } of changes) {
      const trail = getOrAdd(this.files, path, () => new FileTrail());
      const order = after ? trail.sight(after.node, rev).order : ABSENT;
      trail.timeline.push(after?.flags ? [rev, order, after.flags] : [rev, order]);
    }
    const added = changes.filter(({ before }) => !before);
    const removed = changes.filter(({ after }) => !after);
    this.noteFolders(rev, added, base, 0);
    this.noteFolders(rev, removed, manifest, ABSENT);
  }

  sightingOf({ path, node }: Pick<ManifestEntry, 'path' | 'node'>): Sighting {
    return this.files.get(path)!.sightings.get(node)!;
  }

  /** A changeset lists the file. Several may bring the same version, as when a change is grafted. */
  noteListed(rev: Rev, entry: ManifestEntry): void {
    const { broughtBy } = this.sightingOf(entry);
    if (broughtBy.at(-1) !== rev) broughtBy.push(rev);
  }

  /** With the sighting's order, which `numbered` replaces once the versions are known. */
  stateOf(entry: ManifestEntry): FileState {
    return [entry.path, this.sightingOf(entry).order, entry.flags];
  }

  numbered([path, order, flags]: FileState): FileState {
    return [path, this.files.get(path)!.versions[order]!, flags];
  }
}
