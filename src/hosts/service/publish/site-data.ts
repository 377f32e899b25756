/** Turns a repository into the files of a site's `repo` folder. `docs/storage.md` has the format. */
import { type Bytes, toBytes } from '../../../foundation/base/bytes';
import { byKey, range } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import type { Folder } from '../../../foundation/vfs/folder';
import { SITE_VERSION } from '../../../foundation/vfs/static/site-index';
import type { Repository } from '../../../repository/repository';
import { storeNameEncoder } from '../../../repository/store/path-encoding';
import { editionOf } from '../site/edition';
import {
  ABSENT,
  type ChangeRecord,
  entryKey,
  type SiteIndex,
  STORE_REQUIREMENTS,
  type StoreFacts,
  type TableName,
  type Timeline,
} from '../site/format';
import { toJson } from '../site/frames';
import { SiteFiles } from '../site/site-files';
import { ChangeRecords } from './change-records';
import { ChangesetWalk, writeNodes } from './changeset-walk';
import { FileWalk, type PlacedComparison } from './file-walk';
import { PieceWriter, type SiteOutput } from './piece-writer';
import { writeSearchRuns } from './search-runs';
import { cacheFiles, describeSite, namingFiles, openOwnSite } from './site-facts';
import { Source } from './source';
import { Spill } from './spill';
import { storeFile } from './store-writer';
import { TableWriter } from './table-writer';
import type { Trails } from './trails';

/** Above this size of the store, pieces grow with it, so that their count stays within what hosts take. */
const LARGEST_UNSCALED_STORE = 256 << 20;
const TABLE_NAMES: TableName[] = ['log', 'nodes', 'search', 'changes', 'paths', 'histories', 'versions', 'tip'];

export interface SiteData {
  /** The caller writes this last, so that no visitor gets an index that points at nothing. */
  index: Bytes;
  /** The names of the pieces, which are written already. */
  pieces: ReadonlySet<ByteString>;
  changesetCount: number;
  /** Why each unreadable part is so, by its name. */
  damage: ReadonlyMap<ByteString, ByteString>;
}

/** A power of two, since every piece changes when this does. */
function scaleFor({ store }: Repository): number {
  const size = store.files.dataFiles().reduce((sum, file) => sum + file.size, 0);
  return 2 ** Math.max(Math.ceil(Math.log2(size / LARGEST_UNSCALED_STORE)), 0);
}

function writePaths({ files, folders }: Trails, table: TableWriter): void {
  const rows = Array.from(folders, ([path, timeline]): [ByteString, Timeline] => [entryKey(path, true), timeline]);
  for (const [path, { timeline, versions }] of files) {
    for (const change of timeline) change[1] = versions[change[1]] ?? ABSENT;
    rows.push([entryKey(path), timeline]);
  }
  for (const [key, timeline] of rows.sort(byKey)) table.addJson(key, timeline);
}

function hashedNames(paths: RepoPath[]): StoreFacts['hashedNames'] {
  const encode = storeNameEncoder(new Set(STORE_REQUIREMENTS));
  const names = paths.flatMap((path) => ['i', 'd'].map((ending) => [encode(`data/${path}.${ending}`), path] as const));
  return Object.fromEntries(names.filter(([name]) => name.startsWith('dh/')));
}

async function writeTables(source: Source, pieces: PieceWriter, scratch: Folder) {
  const { repo, revs } = source;
  const scale = scaleFor(repo);
  const entries = TABLE_NAMES.map((name) => [name, TableWriter.named(name, pieces, scale)] as const);
  const writers = Object.fromEntries(entries) as Record<TableName, TableWriter>;
  const changes = new Spill<ChangeRecord>(scratch.vfs, scratch.join('changes'));
  const comparisons = new Spill<PlacedComparison>(scratch.vfs, scratch.join('comparisons'));

  const walk = new ChangesetWalk(source, pieces, writers.log, changes);
  for (const rev of repo.ui.track('reading', 'changesets', range(0, revs.length))) {
    walk.add(rev);
    await pieces.keepUp();
  }
  writeNodes(source, writers.nodes);
  writeSearchRuns(source, writers.search);

  const { trails } = walk;
  const paths = [...trails.files.keys()].sort();
  const fileWalk = new FileWalk(source, pieces, writers, comparisons);
  const isTipListed = revs.length > 0 && !walk.unlisted.has(revs.length - 1);
  const atTip = isTipListed ? repo.store.manifest(source.record(revs.length - 1)!.manifest) : undefined;
  for (const path of repo.ui.track('publishing', 'files', paths))
    await fileWalk.add(path, trails.files.get(path)!, atTip?.get(path)?.node);
  writePaths(trails, writers.paths);

  const records = new ChangeRecords(trails, writers.changes);
  for (const rev of repo.ui.track('publishing', 'changesets', range(0, revs.length))) {
    const [record] = changes.valuesOf(rev);
    records.add(rev, record!, comparisons.valuesOf(rev), repo.parents(revs[rev]!).length > 1);
    await pieces.keepUp();
  }
  const tables = Object.fromEntries(entries.map(([name, writer]) => [name, writer.finish()])) as SiteIndex['tables'];
  return { tables, walk, paths, copies: fileWalk.copies };
}

/** `repo` is opened as for a peer, and tolerates damage. `scratch` is an empty folder, which the caller removes. */
export async function writeSiteData(
  repo: Repository,
  title: ByteString,
  output: SiteOutput,
  scratch: Folder,
): Promise<SiteData> {
  if (repo.store.hasTreeManifests)
    throw new HgError('UNSUPPORTED', 'a repository with tree manifests cannot be published');
  const source = new Source(repo);
  const pieces = new PieceWriter(output);
  const { tables, walk, paths, copies } = await writeTables(source, pieces, scratch);

  const store: StoreFacts = { files: walk.finish(), hashedNames: hashedNames(paths) };
  for (const [name, content] of Object.entries(namingFiles(source, title)))
    store.files[name] = storeFile(pieces, toBytes(content));
  await pieces.write();
  const site = await openOwnSite(new SiteFiles(tables, store, (ref) => pieces.read(ref)), source, title);
  const { overview, facts: described } = describeSite(site, walk, pieces);
  Object.assign(store.files, cacheFiles(site, pieces));

  const facts = { ...described, copies: pieces.add(toJson(copies)), store: pieces.add(toJson(store)) };
  await pieces.write();
  const edition = editionOf({ overview, tables, facts });
  const index: SiteIndex = { hgwasm: SITE_VERSION, edition, overview: { ...overview, edition }, facts, tables };
  return { index: toJson(index), pieces: pieces.names, changesetCount: source.revs.length, damage: source.damage };
}
