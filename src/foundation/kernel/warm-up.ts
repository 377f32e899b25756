import { sha1 } from './hashes';
import { makeDelta } from './texts';

/**
 * Browsers optimize a WebAssembly function only after it has run for a while, and never during a call. A little work
 * at the start gets that going in the background, before the first command hashes a large text in one slow call.
 */
export function warmUpKernels(): void {
  const text = Uint8Array.from({ length: 1 << 13 }, (_, at) => (at * at) % 61);
  for (let round = 0; round < 4; round++) {
    sha1(text);
    makeDelta(text, text.subarray(100, -100));
  }
}
