/** The first walk: through the changesets, oldest first. It reads no file's content, but to trace copies. */
import { NO_BYTES, toBytes, toReadableText, toText } from '../../../foundation/base/bytes';
import { byKey } from '../../../foundation/base/collections';
import { NULL_NODE, NULL_REV, type RepoPath, type Rev } from '../../../foundation/base/types';
import { Changeset } from '../../../repository/changesets/context';
import { pathCopies } from '../../../repository/changesets/copies';
import { pairPaths } from '../../../repository/changesets/file-pairs';
import { phaseOf, PUBLIC } from '../../../repository/names/phases';
import type { ManifestChange } from '../../../repository/store/manifest';
import { linksIn } from '../queries/websub';
import { type ChangedFile, type ChangeRecord, type LogRecord, numberKey, type StoreFacts } from '../site/format';
import { ManifestWriter } from './manifest-writer';
import type { PieceWriter } from './piece-writer';
import type { Source } from './source';
import type { Spill } from './spill';
import { RevlogWriter, storedParents } from './store-writer';
import type { TableWriter } from './table-writer';
import { Trails } from './trails';

/** The viewer shows this many files of a changeset at first. The diffs of the others are computed when they are read. */
const READY_FILES = 20;

export class ChangesetWalk {
  readonly trails = new Trails();
  /** As the outline has them. */
  readonly parents: number[] = [];
  readonly unlisted = new Set<Rev>();
  private readonly changelog: RevlogWriter;
  private readonly manifests: ManifestWriter;

  constructor(
    private readonly source: Source,
    pieces: PieceWriter,
    private readonly log: TableWriter,
    private readonly changes: Spill<ChangeRecord>,
  ) {
    this.changelog = new RevlogWriter(pieces, '00changelog');
    this.manifests = new ManifestWriter(source, pieces);
  }

  private addToLogs(rev: Rev): void {
    const { source } = this;
    const { repo } = source;
    const own = source.revs[rev]!;
    const [p1, p2] = storedParents(repo.changelog, own).map((parent) => source.siteRev(parent)) as [Rev, Rev];
    const text = source.record(rev) ? toBytes(repo.changelog.text(own)!) : NO_BYTES;
    this.changelog.add({ node: repo.node(own), p1, p2, link: rev, base: rev, textLength: text.length }, text);
    const parents = repo.parents(own);
    const [first = 0, second = 0] = parents.map((parent) => rev - source.siteRev(parent));
    this.parents.push(first, second);
    const record: LogRecord = {
      ...source.describe(rev),
      parents: parents.map((parent) => repo.node(parent)),
      phase: phaseOf(repo, own) === PUBLIC ? 'public' : 'draft',
    };
    this.log.addJson(numberKey(rev), record);
  }

  /** The first parent, or the nearest of its line whose files can be listed. */
  private listedBase(changeset: Changeset): Changeset {
    let base = changeset.p1;
    while (base.rev !== NULL_REV && this.unlisted.has(this.source.siteRev(base.rev))) base = base.p1;
    return base;
  }

  private pairChanges(rev: Rev, base: Changeset, target: Changeset, changes: ManifestChange[]): Partial<ChangeRecord> {
    const { trails } = this;
    const pathsOf = (chosen: ManifestChange[]) => chosen.map(({ path }) => path);
    const added = new Set(pathsOf(changes.filter(({ before }) => !before)));
    const removed = new Set(pathsOf(changes.filter(({ after }) => !after)));
    const traced = added.size ? this.source.readable('tracing copies', () => pathCopies(base, target)) : new Map();
    const pairs = pairPaths(pathsOf(changes), { added, removed, copies: traced ?? new Map() });
    const byPath = new Map(changes.map((change) => [change.path, change]));
    const entryBefore = (path: RepoPath) => byPath.get(path)?.before ?? base.manifest.get(path)!;
    const changed = pairs.map((pair, position): ChangedFile => {
      const before = pair.before === undefined ? undefined : entryBefore(pair.before);
      const after = pair.after === undefined ? undefined : byPath.get(pair.after)!.after;
      if (position < READY_FILES)
        trails.sightingOf((after ?? before)!).comparisons.push({ rev, position, before, isRemoval: !after });
      return { before: before && trails.stateOf(before), after: after && trails.stateOf(after), copy: pair.copy };
    });
    return traced ? { changed } : { changed, error: 'copies cannot be traced, as a file is unreadable' };
  }

  private addFiles(rev: Rev): Partial<ChangeRecord> {
    const { source, trails } = this;
    const target = new Changeset(source.repo, source.revs[rev]!);
    const base = this.listedBase(target);
    const record = source.record(rev);
    if (record) this.manifests.add(record.manifest, base.rev === NULL_REV ? NULL_NODE : base.record.manifest, rev);
    const changes = record && source.readable('manifest', () => base.manifest.changesTo(target.manifest));
    if (!changes) {
      this.unlisted.add(rev);
      return {};
    }
    trails.noteChanges(rev, base.manifest, target.manifest, changes);
    const entries = new Map(changes.map(({ path, after }) => [path, after]));
    for (const path of record.files) {
      const entry = entries.has(path) ? entries.get(path) : target.manifest.get(path);
      if (entry) trails.noteListed(rev, entry);
    }
    return base.rev === target.p1.rev ? this.pairChanges(rev, base, target, changes) : {};
  }

  add(rev: Rev): void {
    const record = this.source.record(rev);
    this.addToLogs(rev);
    this.changes.add(rev, {
      files: record?.files.map(toText) ?? [],
      extra: Object.fromEntries([...(record?.extra ?? [])].map((pair) => pair.map(toReadableText))),
      links: linksIn(this.source.repo.ui, record?.description ?? ''),
      ...this.addFiles(rev),
    });
  }

  finish(): StoreFacts['files'] {
    return { ...this.changelog.finish(), ...this.manifests.finish() };
  }
}

export function writeNodes({ repo, revs }: Source, table: TableWriter): void {
  const nodes = revs.map((own, rev) => [repo.node(own), rev] as const);
  // A damaged index may have one node twice.
  for (const [node, rev] of [...new Map(nodes)].sort(byKey)) table.addJson(node, rev);
}
