import type { RepoQueries } from '../service/queries/query-types';
import { createHg } from './create-hg';
import { absoluteUrl } from './sources';
import type { Hg } from './types';

const ROOT = '/site';

/** A repository on a static host, read-only. */
export interface HostedRepository {
  readonly repo: RepoQueries;
  /** Runs a command in the repository. */
  run: Hg['run'];
  /** Stops the workers. Calls that are under way reject with the code `CLOSED`. */
  close(): Promise<void>;
}

/**
 * Opens a published site, or a folder with a plain `.hg`.
 *
 * @example
 * const site = await openSite('https://example.com/history/repo/');
 * const { items } = await site.repo.log({ limit: 20 });
 */
export async function openSite(url: string | URL): Promise<HostedRepository> {
  const hg = await createHg({ database: null });
  try {
    await hg.mount(absoluteUrl(url), ROOT);
  } catch (error) {
    await hg.close();
    throw error;
  }
  return {
    repo: hg.repo(ROOT),
    run: (args, options) => hg.run(args, { ...options, cwd: ROOT }),
    close: () => hg.close(),
  };
}
