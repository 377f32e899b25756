/** Answers queries from a site's tables, without the engine. Its results are the engine's. */
import type { Refs, RepoQueries } from '../../queries/query-types';
import { changeset, Logs } from './changesets';
import { diff } from './diffs';
import { annotate, briefFileLog, fileLog } from './file-histories';
import { FileSearches } from './file-search';
import { search } from './message-search';
import { NeedsEngine, type Site } from './site';
import { file } from './texts';
import { paths, tree } from './trees';

/** Resolves to undefined if the query needs the engine. */
export type Answerer = (name: string, argument: unknown) => Promise<unknown>;

async function refs(site: Site): Promise<Refs> {
  const found = await site.fact<Refs>('refs');
  for (const { node, rev } of [...found.branches, ...found.tags, ...found.bookmarks]) site.knownRevs.set(node, rev);
  return found;
}

function queriesOf(site: Site): Partial<RepoQueries> {
  const logs = new Logs(site);
  const fileSearches = new FileSearches(site);
  return {
    overview: async () => site.index.overview,
    refs: () => refs(site),
    activity: () => site.fact('activity'),
    predicates: () => site.fact('predicates'),
    log: (query) => logs.page(query),
    search: (query) => search(site, query),
    changeset: (revision) => changeset(site, revision),
    diff: (query) => diff(site, query),
    tree: (query) => tree(site, query),
    paths: (query) => paths(site, query),
    file: (query) => file(site, query),
    annotate: (query) => annotate(site, query),
    fileLog: (query) => fileLog(site, query),
    briefFileLog: (query) => briefFileLog(site, query),
    grep: (query) => fileSearches.page(query),
    searchFiles: (query) => fileSearches.step(query),
  };
}

export function answererFor(site: Site): Answerer {
  const queries = queriesOf(site) as Record<string, ((argument: unknown) => Promise<unknown>) | undefined>;
  return async (name, argument) => {
    try {
      return await queries[name]?.(argument);
    } catch (error) {
      if (!(error instanceof NeedsEngine)) throw error;
      return undefined;
    }
  };
}
