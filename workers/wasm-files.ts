/** Where a worker finds the WebAssembly modules. */
import bzip2 from '../build/bzip2.wasm?url';
import kernels from '../build/kernels.wasm?url';
import zstdDecoder from '../build/zstd-decoder.wasm?url';
import zstdEncoder from '../build/zstd-encoder.wasm?url';
import { toBytes } from '../src/foundation/base/bytes';
import { HgError, messageOf } from '../src/foundation/base/errors';
import { announceLoadedFiles } from '../src/foundation/base/loaded-files';
import type { WasmName } from '../src/foundation/kernel/wasm-source';

const URLS = { kernels, 'zstd-decoder': zstdDecoder, 'zstd-encoder': zstdEncoder, bzip2 };

export async function fetchWasm(name: WasmName): Promise<BufferSource> {
  // Every kind of worker asks for these once, as it starts.
  if (name === 'kernels') announceLoadedFiles();
  // The single-file build has them inline. A strict CSP would not let those be fetched.
  const [, inline] = /^data:.*?,(.*)/.exec(URLS[name]) ?? [];
  if (inline) return toBytes(atob(inline));
  const failure = (cause: string) =>
    new HgError(
      'NETWORK',
      `cannot fetch ${URLS[name]}: ${cause}`,
      'check the connection, and that all of dist/ is served',
    );
  const response = await fetch(URLS[name]).catch((error: unknown) => Promise.reject(failure(messageOf(error))));
  if (!response.ok) throw failure(`the server answered ${response.status}`);
  return response.arrayBuffer();
}
