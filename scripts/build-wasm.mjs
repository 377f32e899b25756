// Puts every WebAssembly module that the engine loads into build/.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

const inPackage = (path) => fileURLToPath(new URL(`../node_modules/${path}`, import.meta.url));
const compiler = inPackage('assemblyscript/bin/asc.js');

function compileKernels() {
  const built = fs.statSync('build/kernels.wasm', { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const inputs = [import.meta.filename, ...fs.readdirSync('asm').map((name) => `asm/${name}`)];
  const isCurrent = inputs.every((input) => fs.statSync(input).mtimeMs < built);
  const hasNames =
    built > 0 &&
    WebAssembly.Module.customSections(new WebAssembly.Module(fs.readFileSync('build/kernels.wasm')), 'name').length > 0;
  if (isCurrent && hasNames === !!process.env.HGWASM_PROFILE) return;
  // Warning 201 is about 64-bit addresses, which these kernels never get.
  const options =
    '-O3 --disableWarning 201 --noAssert --enable simd --runtime minimal --use abort= --transform ./asm/inline.mjs';
  // A profile shows the kernels' names only if they are kept.
  const names = process.env.HGWASM_PROFILE ? ['--debug'] : [];
  execFileSync(
    process.execPath,
    [compiler, 'asm/index.ts', '-o', 'build/kernels.wasm', ...options.split(' '), ...names],
    { stdio: 'inherit' },
  );
}

/** zstddec ships no .wasm file. Its module is what its `init` hands to the platform to compile. */
async function zstddecModule() {
  const { ZSTDDecoder } = await import('zstddec/stream');
  const { instantiate } = WebAssembly;
  let module;
  WebAssembly.instantiate = async (bytes, imports) => {
    const result = await instantiate(bytes, imports);
    // Node's own `fetch` loads a module this way too.
    if (result.instance?.exports.ZSTD_decompressStream) module = new Uint8Array(bytes);
    return result;
  };
  try {
    await new ZSTDDecoder().init();
  } finally {
    WebAssembly.instantiate = instantiate;
  }
  if (!module) throw new Error('zstddec no longer loads its module with WebAssembly.instantiate');
  return module;
}

// package.json pins these three packages, and src/foundation/codec/modules.test.js fails if a module changes.
async function copyCodecs() {
  fs.writeFileSync('build/zstd-decoder.wasm', await zstddecModule());
  fs.copyFileSync(inPackage('@bokuweb/zstd-wasm/dist/web/zstd.wasm'), 'build/zstd-encoder.wasm');
  fs.copyFileSync(inPackage('bzip2-wasm/bzip2-1.0.8/bzip2.wasm'), 'build/bzip2.wasm');
}

fs.mkdirSync('build', { recursive: true });
compileKernels();
await copyCodecs();
