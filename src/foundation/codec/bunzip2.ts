import bzip2 from 'unbzip2-stream/lib/bzip2.js';
import { type Bytes, NO_BYTES } from '../base/bytes';
import { HgError } from '../base/errors';

const OUTPUT_STEP = 1 << 20;

/** Decodes a block at a time. Streams may follow each other, as parallel compressors write them. */
export function* bunzip2(pieces: Iterable<Bytes>): Generator<Bytes> {
  const source = pieces[Symbol.iterator]();
  let input = NO_BYTES;
  let at = 0;
  let bitsLeft = 0;
  const hasByte = () => {
    while (at === input.length) {
      const next = source.next();
      if (next.done) return false;
      [input, at] = [next.value, 0];
    }
    return true;
  };
  let byte = 0;
  const bits = (count: number | null) => {
    if (count === null) bitsLeft = 0;
    let value = 0;
    for (let left = count ?? 0; left > 0; left--) {
      if (!bitsLeft) {
        if (!hasByte()) throw new HgError('BAD_ARCHIVE', 'the compressed data is truncated');
        byte = input[at++]!;
        bitsLeft = 8;
      }
      value = (value << 1) | ((byte >> --bitsLeft) & 1);
    }
    return value;
  };

  const ready: Bytes[] = [];
  let output = new Uint8Array(OUTPUT_STEP);
  let written = 0;
  const write = (value: number) => {
    output[written++] = value;
    if (written < OUTPUT_STEP) return;
    ready.push(output);
    [output, written] = [new Uint8Array(OUTPUT_STEP), 0];
  };
  const guarded = <Result>(step: () => Result) => {
    try {
      return step();
    } catch (error) {
      throw error instanceof HgError ? error : new HgError('BAD_ARCHIVE', 'the compressed data is damaged');
    }
  };

  do {
    const work = new Int32Array(guarded(() => bzip2.header(bits)) * 100_000);
    for (let crc: number | null = 0; crc !== null;) {
      const before: number = crc;
      crc = guarded(() => bzip2.decompress(bits, write, work, work.length, before));
      yield* ready.splice(0);
    }
  } while (hasByte() && input[at] === 0x42);
  yield output.subarray(0, written);
}
