import { zlibSync } from 'fflate';
import type { Bytes } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { withinExpansion } from '../../../foundation/base/limits';
import { collectBytes } from '../../../foundation/base/reused-buffer';
import { unzlib } from '../../../foundation/codec/deflate';
import { loadZstd, unzstd } from '../../../foundation/codec/zstd';
import { loadZstdEncoder } from '../../../foundation/codec/zstd-encoder';

interface Engine {
  /** In a bundle's header. */
  code: string;
  decompress(pieces: Iterable<Bytes>): Iterable<Bytes> | Promise<Iterable<Bytes>>;
  compress(pieces: Iterable<Bytes>, level?: number): Iterable<Bytes> | Promise<Iterable<Bytes>>;
}

const limited = (decompress: (pieces: Iterable<Bytes>) => Iterable<Bytes>) => (pieces: Iterable<Bytes>) => {
  let packed = 0;
  function* counted() {
    for (const piece of pieces) {
      packed += piece.length;
      yield piece;
    }
  }
  return withinExpansion(decompress(counted()), () => packed);
};

/** By their names in a bundle's specification. */
export const ENGINES: Record<string, Engine> = {
  none: {
    code: 'UN',
    decompress: (pieces) => pieces,
    compress: (pieces) => Array.from(pieces, (piece) => piece.slice()),
  },
  gzip: {
    code: 'GZ',
    decompress: limited(unzlib),
    compress: (pieces, level = 6) => [zlibSync(collectBytes(pieces), { level: Math.max(0, Math.min(level, 9)) as 0 })],
  },
  bzip2: {
    code: 'BZ',
    decompress: async (pieces) => limited((await import('../../../foundation/codec/bunzip2')).bunzip2)(pieces),
    compress: async (pieces) => [
      await (await import('../../../foundation/codec/bzip2')).compressBzip2(collectBytes(pieces)),
    ],
  },
  zstd: {
    code: 'ZS',
    decompress: (pieces) => loadZstd().then(() => limited(unzstd)(pieces)),
    compress: async (pieces, level) => [(await loadZstdEncoder())(pieces, level)],
  },
};

export function engineNamed(code: string): string {
  const name = Object.keys(ENGINES).find((candidate) => ENGINES[candidate]!.code === code);
  if (!name) throw new HgError('ABORT', `unknown stream compression type: ${code}`);
  return name;
}
