/** Reads a published site. All that is fetched stays in the browser's cache storage, for use without a network. */
import { type Bytes, concatBytes, fromText, NO_BYTES } from '../../base/bytes';
import { getOrAdd, range, RecentCache } from '../../base/collections';
import { HgError, messageOf } from '../../base/errors';
import { goWithout } from '../../base/optional-work';
import type { ByteString } from '../../base/types';
import { type RandomAccess, randomAccessTo } from '../../codec/byte-reader';
import { BlobReader } from '../packs/blob-reader';
import type { RemoteTree } from './mounted-vfs';
import {
  answerKey,
  hashInPath,
  hashOfPiece,
  isInShard,
  pathOfPiece,
  PIECE_SIZE,
  shardOf,
  SITE_INDEX,
  SITE_VERSION,
  type SiteFiles,
  type SiteIndex,
} from './site-format';
import { requestNow } from './sync-request';

const CACHE_NAME = 'hgwasm-sites-1';

const withoutOfflineCopy = goWithout('an offline copy of the site');

/** Undefined for text that is no index, as some hosts answer every address with a page of their own. */
async function parseIndex(response: Response): Promise<SiteIndex | undefined> {
  const text = await response.clone().text();
  try {
    return JSON.parse(text) as SiteIndex;
  } catch (error) {
    if (!text.startsWith('{"hgwasm"')) return undefined;
    throw new HgError('CORRUPT', `the site's ${SITE_INDEX} is damaged: ${messageOf(error)}`, 'publish it again');
  }
}

async function fetchIndex(url: string, cache: Cache | undefined): Promise<SiteIndex | undefined> {
  const fresh = await fetch(url, { cache: 'no-cache' }).catch(goWithout(`the server's ${SITE_INDEX}`));
  const response = fresh && fresh.status < 500 ? fresh : await cache?.match(url);
  const index = response?.ok ? await parseIndex(response) : undefined;
  if (!response || !index?.hgwasm) return undefined;
  if (index.hgwasm > SITE_VERSION)
    throw new HgError('UNSUPPORTED', `the site has version ${index.hgwasm}, which needs a newer hgwasm`);
  if (response === fresh) await cache?.put(url, response).catch(withoutOfflineCopy);
  return index;
}

class PublishedTree implements RemoteTree {
  private readonly pieces = new Map<string, RandomAccess>();
  private readonly shards = new Map<number, SiteFiles>();
  /** The bytes of the pieces that were fetched last. They are about to be read, and reading their Blobs is slower. */
  private readonly fresh = new RecentCache<string, RandomAccess>(16);
  private preparing: Promise<unknown> | undefined;

  constructor(
    private readonly base: string,
    private readonly index: SiteIndex,
    private readonly cache: Cache | undefined,
  ) {}

  private keep(hash: string, data: Bytes | undefined): RandomAccess {
    const url = this.base + pathOfPiece(hash);
    if (!data || hashOfPiece(data) !== hash)
      throw new HgError(
        'NETWORK',
        `${fromText(url)} is missing or damaged`,
        'the site may have been published again; reload the page',
      );
    const blob = new Blob([data]);
    void this.cache?.put(url, new Response(blob)).catch(withoutOfflineCopy);
    this.pieces.set(hash, new BlobReader(blob));
    return this.fresh.set(hash, randomAccessTo(data));
  }

  private piece(hash: string): RandomAccess {
    return (
      this.fresh.get(hash) ?? this.pieces.get(hash) ?? this.keep(hash, requestNow(this.base + pathOfPiece(hash))?.data)
    );
  }

  private async load(): Promise<void> {
    const { base, cache, pieces } = this;
    const keys = (await cache?.keys())?.filter(({ url }) => url.startsWith(`${base}data/`)) ?? [];
    await Promise.all(
      keys.map(async (key) => pieces.set(hashInPath(key.url), new BlobReader(await (await cache!.match(key))!.blob()))),
    );
    // Nearly every query reads these, and would otherwise wait for one after the other.
    const needed = Object.entries(this.index.files).flatMap(([name, [, hashes]]) =>
      name.endsWith('.d') || hashes.length > 2 ? hashes.slice(-1) : hashes,
    );
    const prefetch = async (hash: string) =>
      this.keep(hash, new Uint8Array(await (await fetch(base + pathOfPiece(hash))).arrayBuffer()));
    // A query that needs a piece asks for it again, and reports a failure.
    await Promise.allSettled([...new Set(needed)].filter((hash) => !pieces.has(hash)).map(prefetch));
  }

  prepare(): Promise<unknown> {
    this.preparing ??= this.load().catch(goWithout('the offline copy of the site'));
    return this.preparing;
  }

  answer(name: string, argument: unknown): unknown {
    const answer = this.index.answers[answerKey(name, argument)];
    // JSON has no bytes, so files are published without theirs.
    return name === 'file' && answer ? { ...answer, bytes: NO_BYTES.slice() } : answer;
  }

  private listOf(name: ByteString): SiteFiles {
    const { files, shards } = this.index;
    if (!isInShard(name)) return files;
    return getOrAdd(this.shards, shardOf(name, shards.length), () => {
      const piece = this.piece(shards[shardOf(name, shards.length)]!);
      return JSON.parse(new TextDecoder().decode(piece.read(0, piece.size))) as SiteFiles;
    });
  }

  open(name: ByteString): RandomAccess | undefined {
    const list = this.listOf(name);
    if (!Object.hasOwn(list, name)) return undefined;
    const [size, hashes] = list[name]!;
    const read = (offset: number, length: number) =>
      concatBytes(
        range(Math.floor(offset / PIECE_SIZE), Math.ceil((offset + length) / PIECE_SIZE)).map((at) => {
          const start = Math.max(offset - at * PIECE_SIZE, 0);
          return this.piece(hashes[at]!).read(start, Math.min(offset + length - at * PIECE_SIZE, PIECE_SIZE) - start);
        }),
      );
    return { size, read };
  }
}

/** Undefined if there is no published site at the address. */
export async function openPublishedTree(url: string): Promise<RemoteTree | undefined> {
  const base = url.replace(/\/?$/, '/');
  // Only secure origins have cache storage.
  const cache = await globalThis.caches?.open(CACHE_NAME).catch(withoutOfflineCopy);
  const index = await fetchIndex(base + SITE_INDEX, cache);
  return index && new PublishedTree(base, index, cache);
}
