/** Says where a worker finds the WebAssembly modules. Importing this does so. */
import bzip2 from '../build/bzip2.wasm?url';
import kernels from '../build/kernels.wasm?url';
import zstdDecoder from '../build/zstd-decoder.wasm?url';
import zstdEncoder from '../build/zstd-encoder.wasm?url';
import { HgError } from '../src/base/errors';
import { useWasmSource } from '../src/kernel/wasm-source';

const URLS = { kernels, 'zstd-decoder': zstdDecoder, 'zstd-encoder': zstdEncoder, bzip2 };

useWasmSource(async (name) => {
  const response = await fetch(URLS[name]).catch(() => undefined);
  if (!response?.ok)
    throw new HgError('NETWORK', `cannot fetch ${URLS[name]}`, 'check the connection, and that all of dist/ is served');
  return response.arrayBuffer();
});
