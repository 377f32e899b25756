import { expose } from 'comlink';
import bzip2 from '../build/bzip2.wasm?url';
import kernels from '../build/kernels.wasm?url';
import zstdDecoder from '../build/zstd-decoder.wasm?url';
import zstdEncoder from '../build/zstd-encoder.wasm?url';
import { HgError } from '../src/base/errors';
// The everyday commands share most of their code, and one request for it is quicker than many.
import '../src/commands/changing/commit';
import '../src/commands/changing/update';
import '../src/commands/files/status';
import '../src/commands/history/annotate';
import '../src/commands/history/diff';
import '../src/commands/history/log';
import { useWasmSource } from '../src/kernel/wasm-source';
import { Service } from '../src/service/service';

const URLS = { kernels, 'zstd-decoder': zstdDecoder, 'zstd-encoder': zstdEncoder, bzip2 };

useWasmSource(async (name) => {
  const response = await fetch(URLS[name]).catch(() => undefined);
  if (!response?.ok)
    throw new HgError('NETWORK', `cannot fetch ${URLS[name]}`, 'check the connection, and that all of dist/ is served');
  return response.arrayBuffer();
});

expose(new Service());
