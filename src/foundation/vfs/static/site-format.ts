/** The data of a published site. `docs/storage.md` has the format. */
import { type Bytes, toBytes } from '../../base/bytes';
import type { ByteString } from '../../base/types';
import { crc32, sha1 } from '../../kernel/hashes';

export const SITE_VERSION = 1;
export const SITE_INDEX = 'index.json';
export const PIECE_SIZE = 1 << 19;

/** By a file's name in `.hg`: its size, and the hashes of its pieces. */
export type SiteFiles = Record<ByteString, [size: number, pieces: string[]]>;

export interface SiteIndex {
  hgwasm: number;
  /** A hash of all files. */
  edition: string;
  files: SiteFiles;
  /** The hashes of the pieces that list the filelogs. */
  shards: string[];
  /** Results of queries, by `answerKey`. */
  answers: Record<string, unknown>;
}

const HASH_DIGITS = 24;

export const hashOfPiece = (data: Bytes): string => sha1(data).slice(0, HASH_DIGITS);
export const pathOfPiece = (hash: string): string => `data/${hash}.bin`;
export const hashInPath = (path: string): string => path.slice(0, -'.bin'.length).slice(-HASH_DIGITS);
/** Filelogs are listed in shards, and all other files in the index itself. */
export const isInShard = (name: ByteString): boolean => /^store\/(data|dh)\//.test(name);
export const shardOf = (name: ByteString, count: number): number => crc32(toBytes(name)) % count;

export function answerKey(name: string, argument: unknown): string {
  const fields = typeof argument === 'object' && argument ? Object.keys(argument).sort() : undefined;
  return `${name} ${JSON.stringify(argument ?? null, fields)}`;
}
