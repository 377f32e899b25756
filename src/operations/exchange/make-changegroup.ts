/** Chooses the revisions that some changesets bring, and a delta for each. */
import { type Bytes, copyByteString } from '../../foundation/base/bytes';
import { ascending, getOrAdd, range } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { ReusedBuffer } from '../../foundation/base/reused-buffer';
import { type NodeId, NULL_REV, type RepoPath, type Rev } from '../../foundation/base/types';
import { makeDelta } from '../../foundation/kernel/texts';
import { addOnsOf } from '../../repository/add-ons';
import { ancestryTest } from '../../repository/graph/graph';
import { Repository } from '../../repository/repository';
import { Changelog } from '../../repository/store/changelog';
import { wholeDelta } from '../../repository/store/delta';
import { BASE, type Delta, LINK, NODE, P1, P2 } from '../../repository/store/delta-receiver';
import { Manifest, type ManifestEntry } from '../../repository/store/manifest';
import { CENSORED, Revlog } from '../../repository/store/revlog';
import { NODE_SIZE } from '../../repository/store/revlog-index';
import { treesOf } from '../../repository/store/trees/load';
import { type Changegroup, type Group, sizeOfGroup, writeChangegroup } from './bundle/changegroup';
import { makePart, type Part } from './bundle/container';

/** Each revision to send, with the changeset that the receiver should link it to. */
type Selection = Map<Rev, Rev>;

class Packer {
  private readonly memory = new ReusedBuffer();
  private readonly encoded = new ReusedBuffer();
  private readonly isSent: Uint8Array;
  /** Whether the receiver has a changeset already. */
  private readonly isCommon: (rev: Rev) => boolean;

  constructor(
    private readonly repo: Repository,
    private readonly revs: readonly Rev[],
    private readonly version: string,
    common: readonly Rev[],
  ) {
    this.isSent = new Uint8Array(repo.length);
    for (const rev of revs) this.isSent[rev] = 1;
    const isBelow = ancestryTest(repo, [
      ...common,
      ...revs.flatMap((rev) => repo.parents(rev)).filter((rev) => !this.isSent[rev]),
    ]);
    this.isCommon = (rev) => !this.isSent[rev] && isBelow(rev);
  }

  /** The stored delta's base if the receiver will have it, so that the delta can be sent as it is. */
  private chooseBase(revlog: Revlog, rev: Rev, stored: Rev, previous: Rev | undefined, selection: Selection): Rev {
    const { index } = revlog;
    // Version 01 names no base: it is always the revision sent before.
    if (this.version === '01') return previous ?? index.p1(rev);
    const receiverHasIt =
      stored === NULL_REV ||
      selection.has(stored) ||
      revlog.parents(rev).includes(stored) ||
      this.isCommon(index.link(stored));
    return receiverHasIt ? stored : index.p1(rev);
  }

  private deltaFor(
    revlog: Revlog,
    rev: Rev,
    previous: Rev | undefined,
    selection: Selection,
  ): [base: Rev, data: Bytes] {
    const { index } = revlog;
    const stored = revlog.deltaBase(rev) ?? NULL_REV;
    // Each changeset is read anyway, for its manifest and files.
    const text =
      revlog instanceof Changelog && stored === NULL_REV && this.version !== '01' ? revlog.text(rev) : undefined;
    if (text !== undefined)
      return [NULL_REV, wholeDelta(copyByteString(text, this.encoded.take(text.length)), 0, this.memory)];
    const base = this.chooseBase(revlog, rev, stored, previous, selection);
    if ((index.flags(rev) | index.flags(base)) & CENSORED)
      return [base, wholeDelta(revlog.readRaw(rev), revlog.readRaw(base).length)];
    if (base === stored)
      return [
        base,
        revlog.deltaBase(rev) === undefined
          ? wholeDelta(revlog.borrowChunk(rev), 0, this.memory)
          : revlog.borrowChunk(rev),
      ];
    return [base, makeDelta(revlog.borrow(base), revlog.borrow(rev))];
  }

  private *deltas(revlog: Revlog, selection: Selection, topic?: string, visit?: (rev: Rev) => void): Generator<Delta> {
    const { index } = revlog;
    const revs = [...selection.keys()].sort(ascending);
    const nodes = new Uint8Array(LINK + NODE_SIZE);
    let previous: Rev | undefined;
    for (const rev of topic ? this.repo.ui.track('bundling', topic, revs) : revs) {
      visit?.(rev);
      const [base, data] = this.deltaFor(revlog, rev, previous, selection);
      index.copyNode(rev, nodes, NODE);
      index.copyNode(index.p1(rev), nodes, P1);
      index.copyNode(index.p2(rev), nodes, P2);
      index.copyNode(base, nodes, BASE);
      this.repo.changelog.index.copyNode(selection.get(rev)!, nodes, LINK);
      yield { nodes, flags: index.flags(rev), data };
      previous = rev;
    }
  }

  /** The files that are new in a manifest, and perhaps more. */
  private newFiles(rev: Rev): ManifestEntry[] {
    const { store } = this.repo;
    const log = store.manifestLog;
    const trees = treesOf(store);
    if (trees) return trees.newFiles(rev);
    if (log.parents(rev).includes(log.deltaBase(rev) ?? NULL_REV)) return store.storedEntries(log, rev);
    const text = (of: Rev) => new Manifest(log.read(of));
    return text(log.index.p1(rev))
      .changesTo(text(rev))
      .flatMap(({ after }) => after ?? []);
  }

  private *folderGroups(manifests: Selection): Generator<Group> {
    const { store } = this.repo;
    for (const [path, selection] of treesOf(store)?.listingsBelow(manifests, this.isCommon) ?? [])
      yield { path, deltas: this.deltas(store.folderLog(path), selection) };
  }

  /** The file revisions that the manifests bring. Link revisions would miss one that an unsent changeset made first. */
  private filesByManifest(manifests: Selection, changed: ReadonlySet<RepoPath>): Map<RepoPath, Map<NodeId, Rev>> {
    const files = new Map<RepoPath, Map<NodeId, Rev>>();
    for (const [rev, link] of manifests) {
      for (const { path, node } of this.newFiles(rev)) {
        if (!changed.has(path)) continue;
        const links = getOrAdd(files, path, () => new Map<NodeId, Rev>());
        if (!links.has(node)) links.set(node, link);
      }
    }
    return files;
  }

  *groups(): Changegroup {
    const { repo, revs, isSent, isCommon } = this;
    const { store, changelog } = repo;

    const manifests: Selection = new Map();
    const changed = new Set<RepoPath>();
    let manifestRev = NULL_REV;
    const visit = (rev: Rev) => {
      const record = changelog.record(rev);
      const { manifest, files } = record;
      changelog.noteBranch(rev, record);
      const log = store.manifestLog;
      // Manifests mostly come in the order of their changesets.
      manifestRev =
        manifestRev + 1 < log.length && log.index.node(manifestRev + 1) === manifest
          ? manifestRev + 1
          : log.rev(manifest);
      if (
        manifestRev !== NULL_REV &&
        !manifests.has(manifestRev) &&
        !isCommon(store.manifestLog.index.link(manifestRev))
      )
        manifests.set(manifestRev, rev);
      for (const path of files) changed.add(path);
    };
    yield { deltas: this.deltas(changelog, new Map(revs.map((rev) => [rev, rev])), 'changesets', visit) };
    yield { deltas: this.deltas(store.manifestLog, manifests, 'manifests'), folders: this.folderGroups(manifests) };

    const isComplete = isSent.every((sent, rev) => sent || isCommon(rev));
    const wanted = isComplete ? undefined : this.filesByManifest(manifests, changed);
    for (const path of repo.ui.track('bundling', 'files', [...changed].sort())) {
      const filelog = store.filelog(path);
      const { index } = filelog;
      if (!filelog.length) throw new HgError('CORRUPT', `empty or missing file data for ${path}`);
      const selection = wanted
        ? Array.from(wanted.get(path) ?? [], ([node, link]) => [filelog.rev(node), link] as const).filter(
            ([rev]) => !isCommon(index.link(rev)),
          )
        : range(0, filelog.length)
            .map((rev) => [rev, index.link(rev)] as const)
            .filter(([, link]) => isSent[link]);
      if (selection.length) yield { path, deltas: this.deltas(filelog, new Map(selection)) };
    }
  }
}

const noCommonVersion = () => new HgError('ABORT', 'no common changegroup version');

/** Flat manifests may go into a repository with tree manifests, but not the other way. Either may be out of reach. */
export function requireCommonVersion(sender: Repository | undefined, receiver: Repository | undefined): void {
  if (sender?.store.hasTreeManifests && receiver?.store.hasTreeManifests === false) throw noCommonVersion();
}

const versionWithAddOns = (repo: Repository, wanted: string) =>
  addOnsOf(repo).reduce((chosen, addOn) => addOn.changegroupVersion?.(chosen) ?? chosen, wanted);

/** The newest version that a repository writes. Flat manifests need no 03, unless an add-on or a setting asks for it. */
export function newestVersion(repo: Repository): string {
  const { config } = repo.ui;
  const wantsThird = config.value('experimental.changegroup3') || config.value('experimental.treemanifest');
  return repo.store.hasTreeManifests || wantsThird ? '03' : versionWithAddOns(repo, '02');
}

/** The size of each group of the changegroup that `changegroupPart` makes, with its file's name. */
export function groupSizes(
  repo: Repository,
  revs: readonly Rev[],
  wanted: string,
  common: readonly Rev[] = [],
): [path: RepoPath | undefined, size: number][] {
  const version = versionWithAddOns(repo, wanted);
  const groups = new Packer(repo.unfiltered, revs, version, common).groups();
  return Array.from(groups, (group) => [group.path, sizeOfGroup(group, version)]);
}

/** `revs` ascend. The receiver has their other ancestors, and those of `common`. Needs `loadTreesFor` first. */
export function changegroupPart(
  repo: Repository,
  revs: readonly Rev[],
  wanted: string,
  common: readonly Rev[] = [],
): Part {
  const version = versionWithAddOns(repo, wanted);
  if (repo.store.hasTreeManifests && version !== '03') throw noCommonVersion();
  const payload = writeChangegroup(new Packer(repo.unfiltered, revs, version, common).groups(), version);
  return makePart('CHANGEGROUP', { version, nbchanges: String(revs.length) }, payload, ['version']);
}
