/** The numbers that Python's generator gives for a seed, by which `sort(random)` has the order that it has in `hg`. */
import { sha512 } from '@noble/hashes/sha2.js';
import { concatBytes, toBytes, viewOf } from '../../foundation/base/bytes';
import type { ByteString } from '../../foundation/base/types';

const STATE_WORDS = 624;
const TWIST_DISTANCE = 397;

/** The seed and its SHA-512 count as one big-endian number. These are its 32-bit words, lowest first. */
function keyOf(seed: ByteString): number[] {
  const number = concatBytes([toBytes(seed), sha512(toBytes(seed))]);
  const view = viewOf(concatBytes([number.reverse(), new Uint8Array(3)]));
  const key = Array.from({ length: Math.floor(view.byteLength / 4) }, (_, index) => view.getUint32(index * 4, true));
  return key.slice(0, key.findLastIndex(Boolean) + 1);
}

/** MT19937, with the constants that its authors published. */
class MersenneTwister {
  private readonly state = new Uint32Array(STATE_WORDS);
  private position = 0;

  constructor(key: number[]) {
    const { state } = this;
    const spreadBefore = (at: number, factor: number) => Math.imul(state[at - 1]! ^ (state[at - 1]! >>> 30), factor);
    state[0] = 19650218;
    for (let at = 1; at < STATE_WORDS; at++) state[at] = spreadBefore(at, 1812433253) + at;
    let at = 1;
    const mixIn = (factor: number, addend: number) => {
      state[at] = (state[at]! ^ spreadBefore(at, factor)) + addend;
      at++;
      if (at < STATE_WORDS) return;
      state[0] = state[STATE_WORDS - 1]!;
      at = 1;
    };
    for (let turn = 0; turn < Math.max(STATE_WORDS, key.length); turn++)
      mixIn(1664525, key[turn % key.length]! + (turn % key.length));
    for (let turn = 1; turn < STATE_WORDS; turn++) mixIn(1566083941, -at);
    state[0] = 0x80000000;
  }

  nextWord(): number {
    const { state, position } = this;
    this.position = (position + 1) % STATE_WORDS;
    const joined = (state[position]! & 0x80000000) | (state[this.position]! & 0x7fffffff);
    state[position] =
      state[(position + TWIST_DISTANCE) % STATE_WORDS]! ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0);
    let word = state[position];
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    return (word ^ (word >>> 18)) >>> 0;
  }
}

/** Numbers below 2³². Python draws 33 bits for each, and draws again while the highest is set. */
export function seededNumbers(seed: ByteString): () => number {
  const twister = new MersenneTwister(keyOf(seed));
  return () => {
    for (;;) {
      const number = twister.nextWord();
      if (twister.nextWord() >>> 31 === 0) return number;
    }
  };
}
