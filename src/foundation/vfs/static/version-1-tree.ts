/** Reads a published site of version 1: the files of a `.hg` folder, cut into pieces of one size. */
import { type Bytes, NO_BYTES, toBytes } from '../../base/bytes';
import { getOrAdd, RecentCache } from '../../base/collections';
import type { ByteString } from '../../base/types';
import { inEqualPieces, type RandomAccess, randomAccessTo } from '../../codec/byte-reader';
import { crc32 } from '../../kernel/hashes';
import { BlobReader } from '../packs/blob-reader';
import type { RemoteTree } from './mounted-vfs';
import { OfflineCopy } from './offline-copy';
import { badPiece, hashOfPiece, pathOfPiece, PIECE_FOLDER } from './piece-names';
import type { AnyIndex } from './site-index';
import { requestNow } from './sync-request';

const PIECE_SIZE = 1 << 19;

/** By a file's name in `.hg`: its size, and the hashes of its pieces. */
type SiteFiles = Record<ByteString, [size: number, pieces: string[]]>;

export interface Version1Index extends AnyIndex {
  files: SiteFiles;
  /** The hashes of the pieces that list the filelogs. */
  shards: string[];
  /** Results of queries, by `answerKey`. */
  answers: Record<string, unknown>;
}

/** Filelogs are listed in shards, and all other files in the index itself. */
const isInShard = (name: ByteString): boolean => /^store\/(data|dh)\//.test(name);

function answerKey(name: string, argument: unknown): string {
  const fields = typeof argument === 'object' && argument ? Object.keys(argument).sort() : undefined;
  return `${name} ${JSON.stringify(argument ?? null, fields)}`;
}

export class Version1Tree implements RemoteTree {
  private readonly offline = new OfflineCopy();
  /** By URL. */
  private readonly pieces = new Map<string, RandomAccess>();
  private readonly shards = new Map<number, SiteFiles>();
  /** The bytes of the pieces that were fetched last. They are about to be read, and reading their Blobs is slower. */
  private readonly fresh = new RecentCache<string, RandomAccess>(16);
  private preparing: Promise<unknown> | undefined;

  constructor(
    private readonly base: string,
    private readonly index: Version1Index,
  ) {}

  private urlOf(hash: string): string {
    return this.base + pathOfPiece(hash);
  }

  private keep(hash: string, data: Bytes | undefined): RandomAccess {
    const url = this.urlOf(hash);
    if (!data || hashOfPiece(data) !== hash) throw badPiece(url);
    const blob = new Blob([data]);
    void this.offline.keep(url, new Response(blob));
    this.pieces.set(url, new BlobReader(blob));
    return this.fresh.set(hash, randomAccessTo(data));
  }

  private piece(hash: string): RandomAccess {
    const url = this.urlOf(hash);
    return this.fresh.get(hash) ?? this.pieces.get(url) ?? this.keep(hash, requestNow(url)?.data);
  }

  private async load(): Promise<void> {
    const { pieces } = this;
    for (const [url, blob] of await this.offline.below(this.base + PIECE_FOLDER)) pieces.set(url, new BlobReader(blob));
    // Nearly every query reads these, and would otherwise wait for one after the other.
    const needed = Object.entries(this.index.files).flatMap(([name, [, hashes]]) =>
      name.endsWith('.d') || hashes.length > 2 ? hashes.slice(-1) : hashes,
    );
    const prefetch = async (hash: string) =>
      this.keep(hash, new Uint8Array(await (await fetch(this.urlOf(hash))).arrayBuffer()));
    // A query that needs a piece asks for it again, and reports a failure.
    await Promise.allSettled([...new Set(needed)].filter((hash) => !pieces.has(this.urlOf(hash))).map(prefetch));
  }

  prepare(): Promise<unknown> {
    this.preparing ??= this.load();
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
    const shard = crc32(toBytes(name)) % shards.length;
    return getOrAdd(this.shards, shard, () => {
      const piece = this.piece(shards[shard]!);
      return JSON.parse(new TextDecoder().decode(piece.read(0, piece.size))) as SiteFiles;
    });
  }

  open(name: ByteString): RandomAccess | undefined {
    const list = this.listOf(name);
    if (!Object.hasOwn(list, name)) return undefined;
    const [size, hashes] = list[name]!;
    return inEqualPieces(size, PIECE_SIZE, (at) => this.piece(hashes[at]!));
  }
}
