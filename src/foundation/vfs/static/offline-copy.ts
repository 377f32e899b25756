import { goWithout } from '../../base/optional-work';

const CACHE_NAME = 'hgwasm-sites-1';

const withoutOfflineCopy = goWithout('an offline copy of the site');

/** Only secure origins have cache storage, and in a sandboxed frame even the look at it throws. */
async function openCache(): Promise<Cache | undefined> {
  return globalThis.origin === 'null' ? undefined : globalThis.caches?.open(CACHE_NAME);
}

/** What was fetched from published sites, kept by its URL for use without a network. */
export class OfflineCopy {
  private readonly cache = openCache().catch(withoutOfflineCopy);

  async find(url: string): Promise<Response | undefined> {
    return (await this.cache)?.match(url).catch(withoutOfflineCopy);
  }

  async keep(url: string, response: Response): Promise<void> {
    await (await this.cache)?.put(url, response).catch(withoutOfflineCopy);
  }

  /** All that is kept below an address, by URL. */
  async below(base: string): Promise<[url: string, content: Blob][]> {
    const cache = await this.cache;
    const read = async ({ url }: Request): Promise<[string, Blob]> => [url, await (await cache!.match(url))!.blob()];
    const readAll = async () => Promise.all((await cache!.keys()).filter(({ url }) => url.startsWith(base)).map(read));
    return (cache && (await readAll().catch(withoutOfflineCopy))) ?? [];
  }
}
