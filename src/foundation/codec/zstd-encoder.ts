/** libzstd's compressor. It is large, so it loads only when there is much to compress. */
import { type Bytes, NO_BYTES } from '../base/bytes';
import { HgError } from '../base/errors';
import { readWasm } from '../kernel/wasm-source';

export type ZstdEncoder = (data: Uint8Array, level?: number) => Bytes;

const DEFAULT_LEVEL = 3;
/** The input and the output must both fit in the module's 2 GB, and the package does not check that they do. */
const LARGEST_INPUT = 1_000_000_000;

let encoder: ZstdEncoder | undefined;
let loading: Promise<ZstdEncoder> | undefined;

async function createEncoder(): Promise<ZstdEncoder> {
  const [library, wasm] = await Promise.all([import('@bokuweb/zstd-wasm'), readWasm('zstd-encoder')]);
  // The package's `init` never settles if the module does not compile.
  if (!WebAssembly.validate(wasm))
    throw new HgError('CORRUPT', "the zstd encoder's WebAssembly file is damaged", 'check that all of dist/ is served');
  // Its types describe only the entry point for Node. That for browsers takes the module's address or its bytes.
  const init: (wasm: BufferSource) => Promise<void> = library.init;
  await init(wasm);
  // Only the call that takes a dictionary can reuse a context, which saves much time on short chunks.
  const context = library.createCCtx();
  return (data, level = DEFAULT_LEVEL) => {
    if (data.length > LARGEST_INPUT)
      throw new HgError('UNSUPPORTED', 'there is not enough memory to compress this much with zstd');
    return library.compressUsingDict(context, data, NO_BYTES, level) as Bytes;
  };
}

export async function loadZstdEncoder(): Promise<ZstdEncoder> {
  loading ??= createEncoder();
  try {
    encoder = await loading;
  } catch (error) {
    // A later call tries again, as the network may be back by then.
    loading = undefined;
    throw error;
  }
  return encoder;
}

/** Undefined until `loadZstdEncoder` has finished. */
export function loadedZstdEncoder(): ZstdEncoder | undefined {
  return encoder;
}
