import { FileError } from '../foundation/base/errors';
import {
  type ByteString,
  type NodeId,
  NULL_REV,
  type RepoPath,
  type Rev,
  WORKING_NODE,
  WORKING_REV,
} from '../foundation/base/types';
import type { Matcher } from '../foundation/match/matcher';
import type { Changelog } from './store/changelog';
import { Store } from './store/store';
import type { OutsideContent } from './store/store-files';
import type { Ui } from '../foundation/ui/ui';
import type { Folder } from '../foundation/vfs/folder';
import { Changeset, type Context } from './changesets/context';
import type { Dag } from './graph/graph';
import type { Layout } from './layout';
import { hiddenRevs } from './obsolescence/visibility';
import { workingParentRevs } from './working-parents';

export interface RepositoryOptions {
  /** Read what is whole of a damaged revlog, in place of refusing it. */
  toleratesDamage?: boolean;
  showsHidden?: boolean;
  /** Hide secret changesets too, as a peer does. */
  isServed?: boolean;
  /** Set if changes could not be kept, with the reason. */
  whyReadOnly?: string;
  /** For a repository that is seen through a bundle: the changesets of that. */
  bundleRevs?: readonly Rev[];
  /** Whether what takes long to compute may be stored for the next time. */
  storesCaches?: boolean;
  /** For a repository inside another: its folder from the outermost one, with a slash, and the files that a command chose there. */
  nesting?: { prefix: RepoPath; matcher?: Matcher };
  /** Comes from the layer above, which knows the dirstate. */
  workingDirectory(repo: Repository): Context;
  /** The working directory's parents, if the dirstate is open and may have changed them. */
  openParents(repo: Repository): [NodeId, NodeId] | undefined;
}

/** What the views of one repository, without and with its hidden changesets, have in common. */
interface Shared {
  store: Store;
  views: Repository[];
  outside?: OutsideContent;
}

/** An open repository. What follows from it, such as tags and phases, lives in modules of its own through `derived`. */
export class Repository implements Dag {
  readonly root: Folder;
  readonly hg: Folder;
  readonly derivedValues = new Map<unknown, unknown>();
  private readonly shared: Shared;
  /** Where the running command pulls from or pushes to. */
  peerLocation: ByteString | undefined;
  private working: Context | undefined;

  constructor(
    readonly ui: Ui,
    readonly layout: Layout,
    readonly options: RepositoryOptions,
    shared?: Shared,
  ) {
    this.root = layout.root;
    this.hg = layout.hg;
    this.shared = shared ?? { store: this.openStore(), views: [] };
    this.shared.views.push(this);
  }

  private openStore(): Store {
    const { store, source, requirements } = this.layout;
    return new Store(store, requirements, this.options.toleratesDamage, {
      read: (name) => source.read(`cache/${name}`),
      write: (name, data) => {
        if (!this.options.storesCaches || this.ui.host.keepsNothing) return;
        try {
          if (!store.has('journal')) source.write(`cache/${name}`, data);
        } catch (error) {
          // A cache only saves time, so a repository that cannot be written to works without it.
          if (!(error instanceof FileError)) throw error;
        }
      },
    });
  }

  get store(): Store {
    return this.shared.store;
  }

  get changelog(): Changelog {
    return this.shared.store.changelog;
  }

  /** The same repository with its hidden changesets. */
  get unfiltered(): Repository {
    if (this.options.showsHidden) return this;
    return (
      this.shared.views[1] ?? new Repository(this.ui, this.layout, { ...this.options, showsHidden: true }, this.shared)
    );
  }

  /** The count of revisions, hidden ones included. */
  get length(): number {
    return this.changelog.length;
  }

  get tip(): Rev {
    let rev = this.length - 1;
    while (rev > NULL_REV && !this.isVisible(rev)) rev--;
    return rev;
  }

  isVisible(rev: Rev): boolean {
    return !!this.options.showsHidden || !hiddenRevs(this).has(rev);
  }

  /** The visible revisions from `start` on, ascending. */
  *revs(start: Rev = 0): Generator<Rev> {
    for (let rev = start; rev < this.length; rev++) if (this.isVisible(rev)) yield rev;
  }

  parents(rev: Rev): Rev[] {
    return rev === WORKING_REV
      ? workingParentRevs(this).filter((parent) => parent !== NULL_REV)
      : this.changelog.parents(rev);
  }

  node(rev: Rev): NodeId {
    return rev === WORKING_REV ? WORKING_NODE : this.changelog.index.node(rev);
  }

  /** Undefined for a changeset that is absent or hidden. */
  findRev(node: NodeId): Rev | undefined {
    const rev = node === WORKING_NODE ? WORKING_REV : this.changelog.findRev(node);
    return rev !== undefined && this.isVisible(rev) ? rev : undefined;
  }

  context(rev: Rev): Context {
    if (rev !== WORKING_REV) return new Changeset(this, rev);
    this.working ??= this.options.workingDirectory(this);
    return this.working;
  }

  /** Forgets what was derived, after a change. With `rereadStore` the revlogs are opened again too. */
  invalidate(rereadStore = false): void {
    if (rereadStore) this.shared.store = this.openStore();
    this.store.files.outside = this.shared.outside;
    for (const view of this.shared.views) view.derivedValues.clear();
    this.invalidateWorkingDirectory();
  }

  keepContentOutside(outside: OutsideContent): void {
    this.shared.outside = outside;
    this.store.files.outside = outside;
  }

  invalidateWorkingDirectory(): void {
    for (const view of this.shared.views) view.working = undefined;
  }
}
