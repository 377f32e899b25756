// Unit tests import the source, which expects its entry point to have loaded the WebAssembly kernels.
import fs from 'node:fs/promises';
import { loadKernels } from '../../src/foundation/kernel/instance';
import { useWasmSource } from '../../src/foundation/kernel/wasm-source';

useWasmSource((name) => fs.readFile(`build/${name}.wasm`));
await loadKernels();
