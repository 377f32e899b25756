/** Checks that the browser has what hgwasm needs, so that a missing feature gives a clear error. */
import { HgError } from '../../foundation/base/errors';

/** The bytes of a WebAssembly module that is valid only with SIMD: its one function returns a vector. */
const USES_SIMD = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11];

const FEATURES: Record<string, () => unknown> = {
  'Web Workers': () => globalThis.Worker,
  WebAssembly: () => globalThis.WebAssembly,
  'WebAssembly SIMD': () => !globalThis.WebAssembly || WebAssembly.validate(Uint8Array.from(USES_SIMD)),
  'AbortSignal.any': () => 'any' in AbortSignal,
  'Array.prototype.toSorted': () => 'toSorted' in Array.prototype,
};

export function requireFeatures(): void {
  const missing = Object.keys(FEATURES).filter((name) => !FEATURES[name]!());
  if (missing.length)
    throw new HgError(
      'UNSUPPORTED',
      `hgwasm needs ${missing.join(' and ')}, which is missing here`,
      'use a current browser, and check that no setting turns it off',
    );
}
