/** A file's earlier versions, in the form that the engine's own walks take. */
import type { Bytes } from '../../../../foundation/base/bytes';
import { getOrAdd } from '../../../../foundation/base/collections';
import type { NodeId, RepoPath, Rev } from '../../../../foundation/base/types';
import type { PastVersion } from '../../../../repository/files/file-version';
import { ancestryTest } from '../../../../repository/graph/graph';
import { ABSENT, type FileHistory, type VersionRecord } from '../format';
import type { History } from './history';
import { NeedsEngine, type Site } from './site';
import { FileTexts } from './texts';

export async function historyOf(site: Site, path: RepoPath): Promise<FileHistory> {
  return (await site.record<FileHistory>('histories', path)) ?? [];
}

const versionWith = (history: FileHistory, node: NodeId) => history.findIndex((record) => record.node === node);

/** Fetches the histories that some versions descend from, across copies, and their texts if those are wanted. */
export class Lineage {
  readonly histories = new Map<RepoPath, FileHistory>();
  private readonly reached = new Map<RepoPath, Set<number>>();
  private readonly texts = new Map<RepoPath, { last: number; texts: FileTexts }>();

  constructor(
    private readonly site: Site,
    readonly graph: History,
    private readonly wantsTexts = false,
  ) {}

  private async fetchTexts(path: RepoPath, last: number): Promise<void> {
    const texts = await FileTexts.fetch(this.site, path, 0, last);
    if (last > (this.texts.get(path)?.last ?? ABSENT)) this.texts.set(path, { last, texts });
  }

  /** A damaged history is left to the engine, which reads past the damage and says how far it came. */
  async add(path: RepoPath, start: number | NodeId): Promise<void> {
    if (!this.histories.has(path)) this.histories.set(path, await historyOf(this.site, path));
    const history = this.histories.get(path)!;
    const last = typeof start === 'number' ? start : versionWith(history, start);
    if (last === ABSENT) throw new NeedsEngine();
    const reached = getOrAdd(this.reached, path, () => new Set([ABSENT]));
    const found: VersionRecord[] = [];
    for (const pending = [last]; pending.length;) {
      const version = pending.pop()!;
      if (reached.has(version)) continue;
      reached.add(version);
      found.push(history[version]!);
      pending.push(...history[version]!.parents);
    }
    if (found.some(({ fault }) => fault)) throw new NeedsEngine();
    const sources = found.flatMap(({ source }) => (source ? [this.add(...source)] : []));
    await Promise.all([...sources, this.wantsTexts ? this.fetchTexts(path, last) : undefined]);
  }

  content(path: RepoPath, version: number): Bytes {
    return this.texts.get(path)!.texts.content(version);
  }
}

/** As for a `StoredFile`: a version is seen in a changeset, or is reached from a descendant. */
type Origin = { rev: Rev } | { isAncestor: (rev: Rev) => boolean };

export class SiteVersion implements PastVersion {
  private readonly record: VersionRecord;

  constructor(
    private readonly lineage: Lineage,
    readonly path: RepoPath,
    readonly version: number,
    private origin: Origin,
  ) {
    this.record = lineage.histories.get(path)![version]!;
  }

  get node(): NodeId {
    return this.record.node;
  }

  get size(): number {
    return this.data().length;
  }

  get linkRev(): Rev {
    return this.record.by[0]!.rev;
  }

  get rev(): Rev {
    if (!('rev' in this.origin)) this.origin = { rev: this.broughtAmong(this.origin.isAncestor) };
    return this.origin.rev;
  }

  /** The changeset that brought it, for a version that `introduced` or `parents` gave. */
  get changeset(): VersionRecord['by'][0] {
    return this.record.by.find(({ rev }) => rev === this.rev)!;
  }

  private broughtAmong(isAncestor: (rev: Rev) => boolean): Rev {
    const { by } = this.record;
    if (by.length === 1 || isAncestor(this.linkRev)) return this.linkRev;
    return by.findLast(({ rev }) => isAncestor(rev))?.rev ?? this.linkRev;
  }

  private get isAncestor(): (rev: Rev) => boolean {
    return 'rev' in this.origin ? ancestryTest(this.lineage.graph, [this.origin.rev]) : this.origin.isAncestor;
  }

  introduced(): SiteVersion {
    return new SiteVersion(this.lineage, this.path, this.version, { rev: this.broughtAmong(this.isAncestor) });
  }

  data(): Bytes {
    return this.lineage.content(this.path, this.version);
  }

  copiedFrom(): RepoPath | undefined {
    return this.record.source?.[0];
  }

  parents(): SiteVersion[] {
    const { lineage, record, isAncestor } = this;
    const earlier = (path: RepoPath, version: number) => new SiteVersion(lineage, path, version, { isAncestor });
    const parents = record.parents.filter((parent) => parent !== ABSENT).map((parent) => earlier(this.path, parent));
    if (!record.source) return parents;
    const [path, node] = record.source;
    return [earlier(path, versionWith(lineage.histories.get(path)!, node)), ...parents];
  }
}
