/** Opens what the `src` of `<hg-history>` names. */
import { createHg, type Hg, HgError, type HostedRepository, openSite, type RepoQueries } from '../src/index';
import { goWithout } from './failures';

const ROOT = '/repository';

export interface Source {
  hg: Pick<Hg, 'repo' | 'run'>;
  root: string;
  /** Whether its data is fetched as it is read. */
  isRemote: boolean;
  /** Whether that is cheap enough to do for views that may never be opened. */
  readsAhead: boolean;
}

interface Opening {
  /** Aborting it stops the workers, during the opening or at any later time. */
  signal: AbortSignal;
  onProgress: (share: number) => void;
}

function closeOnAbort(opened: Pick<Hg, 'close'>, signal: AbortSignal): void {
  if (signal.aborted) void opened.close();
  else signal.addEventListener('abort', () => void opened.close());
  signal.throwIfAborted();
}

/** A static host serves one repository, without the subrepositories of its working directory. */
function asEngine(hosted: HostedRepository): Source['hg'] {
  const refuse = (path: string) => {
    const message = `the subrepository ${path.slice(ROOT.length + 1)} is not part of this site`;
    return Promise.reject(new HgError('NO_REPOSITORY', message, 'it needs a site of its own'));
  };
  const refusingQueries = (path: string) =>
    Object.fromEntries(Object.keys(hosted.repo).map((name) => [name, () => refuse(path)])) as unknown as RepoQueries;
  return {
    repo: (path) => (path === ROOT ? hosted.repo : refusingQueries(path)),
    run: (args, { cwd = ROOT, ...options } = {}) => (cwd === ROOT ? hosted.run(args, options) : refuse(cwd)),
  };
}

async function openFolder(url: URL, { signal }: Opening): Promise<Source> {
  const hosted = await openSite(url, { signal });
  closeOnAbort(hosted, signal);
  return { hg: asEngine(hosted), root: ROOT, isRemote: true, readsAhead: hosted.answersDirectly };
}

async function openArchive(url: URL, { signal, onProgress }: Opening): Promise<Source> {
  const hg = await createHg({ database: null });
  closeOnAbort(hg, signal);
  try {
    const { repositories } = await hg.load(url, ROOT, {
      onProgress: ({ done, total }) => total && onProgress(done / total),
    });
    return { hg, root: repositories[0]!, isRemote: false, readsAhead: false };
  } catch (error) {
    await hg.close();
    throw error;
  }
}

/** Tries the address both as an archive and as a folder. If it ends in a file extension, the archive comes first. */
export async function openSource(url: URL, opening: Opening): Promise<Source> {
  const looksLikeFile = /\.\w+$/.test(url.pathname);
  const first = looksLikeFile ? openArchive : openFolder;
  const second = looksLikeFile ? openFolder : openArchive;
  try {
    return await first(url, opening);
  } catch (likelier) {
    opening.signal.throwIfAborted();
    // If both fail, the way that the address suggests has the more useful reason.
    const source = await second(url, opening).catch(goWithout(`another way to open ${url.pathname}`));
    if (!source) throw likelier;
    return source;
  }
}
