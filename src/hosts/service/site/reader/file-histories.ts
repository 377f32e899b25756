/** The queries that follow one file back. */
import { toText } from '../../../../foundation/base/bytes';
import type { RepoPath, Rev } from '../../../../foundation/base/types';
import { annotate as annotateVersion } from '../../../../repository/files/annotate';
import { followFiles } from '../../../../repository/files/file-history';
import { pathOfQuery } from '../../queries/arguments';
import { decoderFor } from '../../queries/contents';
import { pageOf, USUAL_PAGE } from '../../queries/paging';
import type {
  AnnotatedLine,
  AnnotateQuery,
  BriefFileLogEntry,
  FileLogEntry,
  FileQuery,
  Page,
  Paging,
} from '../../queries/query-types';
import { summarize } from './changesets';
import { historyOf, Lineage, SiteVersion } from './lineage';
import type { Site } from './site';
import { findFile } from './trees';

type Query = FileQuery & Paging;

interface Start {
  rev: Rev;
  path: RepoPath;
  version: number;
  isBinary: boolean;
}

async function findStart(site: Site, query: Query): Promise<Start> {
  const path = pathOfQuery(query);
  // The history is asked for at once, as its key needs no revision.
  const [{ rev, state }, history] = await Promise.all([findFile(site, query), historyOf(site, path)]);
  const [, version] = state;
  return { rev, path, version, isBinary: !!history[version]!.isBinary };
}

async function follow(site: Site, { rev, path, version }: Start, wantsTexts: boolean): Promise<SiteVersion> {
  const lineage = new Lineage(site, await site.history(), wantsTexts);
  await lineage.add(path, version);
  return new SiteVersion(lineage, path, version, { rev });
}

export async function annotate(site: Site, query: AnnotateQuery): Promise<Page<AnnotatedLine>> {
  const start = await findStart(site, query);
  const decode = decoderFor(query.encoding);
  if (query.skipBinary && start.isBinary) return { items: [], total: 0 };
  const lines = annotateVersion(await follow(site, start, true));
  return pageOf(lines, query, Infinity, ({ text, version, line }) => {
    const { rev, node, user, date } = (version as SiteVersion).changeset;
    site.knownRevs.set(node, rev);
    return { text: decode(text.replace(/\n$/, '')), rev, node, user, date, path: toText(version.path), line };
  });
}

export async function briefFileLog(site: Site, query: Query): Promise<Page<BriefFileLogEntry>> {
  const start = await findStart(site, query);
  const steps = [...followFiles([await follow(site, start, false)])];
  const history = await site.history();
  return pageOf(steps, query, USUAL_PAGE, ([rev, [version]]) => {
    const { changeset, path } = version as SiteVersion;
    site.knownRevs.set(changeset.node, rev);
    return { ...history.label(rev, changeset), path: toText(path) };
  });
}

export async function fileLog(site: Site, query: Query): Promise<Page<FileLogEntry>> {
  const { items, total } = await briefFileLog(site, query);
  const whole = items.map(async ({ rev, path }) => ({ ...(await summarize(site, rev)), path }));
  return { items: await Promise.all(whole), total };
}
