/** The ways in which a bundle or a server's answer may be compressed. */
import type { Bytes } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { withinExpansion } from '../../../foundation/base/limits';
import { collectBytes } from '../../../foundation/base/reused-buffer';
import { compressZlib } from '../../../foundation/codec/deflate';
import { loadZstd, unzstd } from '../../../foundation/codec/zstd';
import { loadZstdEncoder } from '../../../foundation/codec/zstd-encoder';

interface Engine {
  /** In a bundle's header. */
  code: string;
  decompress(pieces: Iterable<Bytes>): Iterable<Bytes> | Promise<Iterable<Bytes>>;
  compress(pieces: Iterable<Bytes>, level?: number): Iterable<Bytes> | Promise<Iterable<Bytes>>;
}

const BEST_ZLIB_LEVEL = 9;

/** Fails once the output is larger than the limit for the input so far. */
function withinLimit(
  decompress: (pieces: Iterable<Bytes>) => Iterable<Bytes>,
  pieces: Iterable<Bytes>,
): Iterable<Bytes> {
  let packed = 0;
  function* counted() {
    for (const piece of pieces) {
      packed += piece.length;
      yield piece;
    }
  }
  return withinExpansion(decompress(counted()), () => packed);
}

/** By their names in a bundle's specification. */
export const ENGINES: Record<string, Engine> = {
  none: {
    code: 'UN',
    decompress: (pieces) => pieces,
    compress: (pieces) => Array.from(pieces, (piece) => piece.slice()),
  },
  gzip: {
    code: 'GZ',
    async decompress(pieces) {
      const { unzlib } = await import('../../../foundation/codec/inflate');
      return withinLimit(unzlib, pieces);
    },
    compress(pieces, level) {
      const knownLevel = level === undefined ? undefined : Math.max(0, Math.min(level, BEST_ZLIB_LEVEL));
      return [compressZlib(collectBytes(pieces), knownLevel)];
    },
  },
  bzip2: {
    code: 'BZ',
    async decompress(pieces) {
      const { loadBunzip2 } = await import('../../../foundation/codec/bunzip2');
      return withinLimit(await loadBunzip2(), pieces);
    },
    async compress(pieces) {
      const { compressBzip2 } = await import('../../../foundation/codec/bzip2');
      return [await compressBzip2(collectBytes(pieces))];
    },
  },
  zstd: {
    code: 'ZS',
    async decompress(pieces) {
      await loadZstd();
      return withinLimit(unzstd, pieces);
    },
    async compress(pieces, level) {
      const compressZstd = await loadZstdEncoder();
      return [compressZstd(collectBytes(pieces), level)];
    },
  },
};

export function engineNamed(code: string): string {
  const name = Object.keys(ENGINES).find((candidate) => ENGINES[candidate]!.code === code);
  if (!name) throw new HgError('ABORT', `unknown stream compression type: ${code}`);
  return name;
}
