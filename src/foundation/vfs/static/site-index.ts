/** The one file of a published site that has a fixed name. `docs/storage.md` has the formats. */
import { HgError, messageOf } from '../../base/errors';
import { goWithout } from '../../base/optional-work';
import { OfflineCopy } from './offline-copy';

export const SITE_VERSION = 2;
export const SITE_INDEX = 'index.json';

/** What the index of every version has. */
export interface AnyIndex {
  hgwasm: number;
  /** A hash of all the site's data. */
  edition: string;
}

/** The address of a site's data, with a slash at its end. */
export const baseOfSite = (url: string): string => url.replace(/\/?$/, '/');

/** Undefined for text that is no index, as some hosts answer every address with a page of their own. */
async function parseIndex(response: Response): Promise<AnyIndex | undefined> {
  const text = await response.clone().text();
  try {
    return JSON.parse(text) as AnyIndex;
  } catch (error) {
    if (!text.startsWith('{"hgwasm"')) return undefined;
    throw new HgError('CORRUPT', `the site's ${SITE_INDEX} is damaged: ${messageOf(error)}`, 'publish it again');
  }
}

/** Undefined if there is no published site at `base`. */
export async function fetchIndex(base: string, signal?: AbortSignal): Promise<AnyIndex | undefined> {
  const url = base + SITE_INDEX;
  const offline = new OfflineCopy();
  const fresh = await fetch(url, { cache: 'no-cache', signal }).catch((error: unknown) => {
    signal?.throwIfAborted();
    return goWithout(`the server's ${SITE_INDEX}`)(error);
  });
  const response = fresh && fresh.status < 500 ? fresh : await offline.find(url);
  const index = response?.ok ? await parseIndex(response) : undefined;
  if (!response || !index?.hgwasm) return undefined;
  if (index.hgwasm > SITE_VERSION)
    throw new HgError('UNSUPPORTED', `the site has version ${index.hgwasm}, which needs a newer hgwasm`);
  if (response === fresh) void offline.keep(url, response);
  return index;
}
