/** Checks the revlog of the manifests, and with tree manifests that of each folder. */
import { getOrAdd, range } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { type NodeId, type RepoPath, type Rev, shortNode } from '../../../foundation/base/types';
import { isFolderEntry, type ManifestEntry } from '../../store/manifest';
import { type FileReferences, NO_FILE, tidyPath } from './files';
import { IndexCheck } from './index-check';
import type { Report } from './report';

/** The changesets that refer to each revision. Damage may leave one unknown. */
export type Owners = Map<NodeId, Set<Rev | undefined>>;

const wordsFor = (folder: RepoPath) =>
  folder
    ? { subject: folder, referrer: 'parent-directory manifest', referrers: 'parent-directory manifest' }
    : { subject: 'manifest', referrer: 'changeset', referrers: 'changesets' };

export class ManifestCheck {
  /** With `isFull`, every hash is checked too. */
  constructor(
    private readonly report: Report,
    private readonly references: FileReferences,
    private readonly isFull: boolean,
  ) {}

  checkAll(owners: Owners): void {
    const { store, ui } = this.report.repo;
    ui.status('checking manifests\n');
    const subfolders = this.checkFolder('', owners);
    if (!subfolders.size) return;
    ui.status('checking directory manifests\n');
    const checked = new Set(this.checkBelow(subfolders));
    for (const { name } of store.files.dataFiles())
      if (name.startsWith('meta/') && !checked.has(name.slice(0, -'.i'.length)))
        this.report.warn(`warning: orphan data file '${name}'`);
  }

  /** Yields the name of each revlog that it checks. */
  private *checkBelow(folders: Map<RepoPath, Owners>): Generator<string> {
    for (const [folder, owners] of folders) {
      yield this.report.repo.store.folderLog(folder).name;
      yield* this.checkBelow(this.checkFolder(folder, owners));
    }
  }

  /** Returns what the folder's revisions say of its subfolders. */
  private checkFolder(folder: RepoPath, owners: Owners): Map<RepoPath, Owners> {
    const { report } = this;
    const { store, ui } = report.repo;
    const { subject, referrers } = wordsFor(folder);
    const log = store.folderLog(folder);
    const revs = range(0, log.length);
    const entries = new IndexCheck(report, log, subject);
    const subfolders = new Map<RepoPath, Owners>();
    if (owners.size) report.checkRevlog(log, subject, 0);
    const failures = new Map<Rev, HgError>();
    if (this.isFull) log.readMany(revs, (rev, text) => text instanceof HgError && failures.set(rev, text));
    for (const rev of folder ? revs : ui.track('checking', 'manifests', revs)) {
      const node = log.index.node(rev);
      const link = entries.checkEntry(rev, new Set([...(owners.get(node) ?? [])].filter((one) => one !== undefined)));
      if (!owners.delete(node)) report.error(link, `${shortNode(node)} not in ${referrers}`, subject);
      report.attempt(
        link,
        () => `reading delta ${shortNode(node)}`,
        subject,
        () => this.noteEntries(folder, store.storedEntries(log, rev), link, subfolders),
      );
      if (failures.has(rev))
        report.error(link, `reading full manifest ${shortNode(node)}: ${failures.get(rev)!.message}`, subject);
    }
    if (report.hasManifests) this.reportUnknown(folder, owners);
    return subfolders;
  }

  private noteEntries(
    folder: RepoPath,
    entries: ManifestEntry[],
    link: Rev | undefined,
    subfolders: Map<RepoPath, Owners>,
  ): void {
    for (const entry of entries) {
      const { path: name, node } = entry;
      if (!name) this.report.error(link, 'entry without name in manifest');
      if (!name || name === NO_FILE) continue;
      const path = folder + tidyPath(name);
      if (isFolderEntry(entry)) {
        const owners = getOrAdd(subfolders, `${path}/`, (): Owners => new Map());
        getOrAdd(owners, node, () => new Set()).add(link);
        continue;
      }
      const versions = getOrAdd(this.references.versions, path, () => new Map());
      if (!versions.has(node)) versions.set(node, link);
    }
  }

  private reportUnknown(folder: RepoPath, owners: Owners): void {
    const { subject, referrer } = wordsFor(folder);
    const missing = [...owners].flatMap(([node, revs]) => [...revs].map((rev) => ({ rev, node })));
    for (const { rev, node } of missing.sort(({ rev: left = -1 }, { rev: right = -1 }) => left - right))
      this.report.error(rev, `${referrer} refers to unknown revision ${shortNode(node)}`, subject);
  }
}
