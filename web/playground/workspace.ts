/** All that the playground shows of its files and repositories at one moment. */
import type { ChangesetSummary, Conflict, Hg, ListedFile, Page, Refs, StatusEntry } from '../../src/index';
import { isWithin } from './shell/paths';

export const STATE_FILE = '/.playground';
const MOST_ROWS = 100;

export interface RepositoryState {
  root: string;
  log: Page<ChangesetSummary>;
  refs?: Refs;
  status: StatusEntry[];
  conflicts: Conflict[];
  /** Why it cannot be read. */
  error?: unknown;
  /** Changes with the repository's files. While it stays the same, the repository is not read again. */
  stamp: string;
}

export interface Workspace {
  /** With absolute paths. */
  files: ListedFile[];
  repositories: RepositoryState[];
}

/** Even commands that only read may write caches, so those never count as a change. */
export const isCache = (path: string) => /\/\.hg\/w?cache(\/|$)/.test(path);

const stampOf = (files: ListedFile[]) =>
  files.map(({ path, type, size, mode, mtime }) => (type === 'directory' ? path : [path, size, mode, mtime])).join();

async function readRepository(hg: Hg, root: string, stamp: string): Promise<RepositoryState> {
  const repo = hg.repo(root);
  try {
    const [log, refs, status, conflicts] = await Promise.all([
      repo.log({ graph: true, limit: MOST_ROWS }),
      repo.refs(),
      repo.status({ ignored: true }),
      repo.conflicts(),
    ]);
    return { root, stamp, log, refs, status: status.items, conflicts };
  } catch (error) {
    return { root, stamp, log: { items: [], total: 0 }, status: [], conflicts: [], error };
  }
}

export async function readWorkspace(hg: Hg, earlier?: Workspace): Promise<Workspace> {
  const listed = (await hg.fs.walk('/')).map((file) => ({ ...file, path: `/${file.path}` }));
  const files = listed.filter(({ path }) => path !== STATE_FILE && !isCache(path));
  const roots = files.flatMap(({ path, type }) =>
    type === 'directory' && path.endsWith('/.hg') ? [path.slice(0, -4) || '/'] : [],
  );
  const read = (root: string) => {
    const stamp = stampOf(files.filter(({ path }) => isWithin(root, path) || path.endsWith('/.hgrc')));
    const known = earlier?.repositories.find((repository) => repository.root === root && repository.stamp === stamp);
    return known ? Promise.resolve(known) : readRepository(hg, root, stamp);
  };
  return { files, repositories: await Promise.all(roots.filter((root) => !root.includes('/.hg/')).map(read)) };
}

/**
 * Changes when there is something to undo. `hg status` may rewrite the dirstate, so the statuses count, not that file.
 */
export function signatureOf({ files, repositories }: Workspace): string {
  const states = repositories.map(({ status, refs }) => [status, refs?.workingParents]);
  return stampOf(files.filter(({ path }) => !/\/\.hg\/dirstate[^/]*$/.test(path))) + JSON.stringify(states);
}

export function repositoryAround({ repositories }: Workspace, path: string): RepositoryState | undefined {
  return repositories.findLast(({ root }) => isWithin(root, path));
}

const FNV_OFFSET = 0x811c9dc5;
const FNV_PRIME = 0x01000193;
const MURMUR_MULTIPLIER = 0x5bd1e995;

/**
 * A short hash that is not cryptographic. Unlike `crypto.subtle`, it works on every origin. Stored names contain it, so
 * it must never change.
 */
export function fingerprint(text: string): string {
  let low = FNV_OFFSET;
  let high = text.length;
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low ^ text.charCodeAt(at), FNV_PRIME);
    high = Math.imul(high ^ low, MURMUR_MULTIPLIER) + (high >>> 15);
  }
  return (low >>> 0).toString(36) + (high >>> 0).toString(36);
}
