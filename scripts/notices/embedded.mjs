// Third-party code that no module list shows: what is compiled into the WebAssembly modules, and what a package's own
// licence file leaves out. The texts in licences/ are copies of the files that `source` names.

const ZSTD = {
  name: 'Zstandard',
  licence: 'BSD-3-Clause',
  file: 'zstd.txt',
  source: 'github.com/facebook/zstd, LICENSE',
};
const EMSCRIPTEN = {
  name: 'Emscripten',
  licence: 'MIT OR NCSA',
  file: 'emscripten.txt',
  source: 'github.com/emscripten-core/emscripten, LICENSE',
};
const MUSL = {
  name: 'musl',
  licence: 'MIT',
  file: 'musl.txt',
  source: 'github.com/emscripten-core/emscripten, system/lib/libc/musl/COPYRIGHT',
};
const ZLIB = {
  name: 'zlib, as ported in pako',
  licence: 'Zlib',
  file: 'pako-zlib.txt',
  source: 'github.com/nodeca/pako, src/zlib/README',
};

/** The package that each module in build/ comes from. kernels.wasm holds AssemblyScript's runtime. */
export const PACKAGE_OF_WASM = {
  'kernels.wasm': 'assemblyscript',
  'zstd-decoder.wasm': 'zstddec',
  'zstd-encoder.wasm': '@bokuweb/zstd-wasm',
  'bzip2.wasm': 'bzip2-wasm',
};

/** bzip2-wasm's own licence file is libbzip2's. */
export const EMBEDDED_IN_PACKAGE = {
  zstddec: [ZSTD, EMSCRIPTEN, MUSL],
  '@bokuweb/zstd-wasm': [ZSTD, EMSCRIPTEN, MUSL],
  'bzip2-wasm': [EMSCRIPTEN, MUSL],
  pako: [ZLIB],
};

/** The file in licences/ for each package that ships no licence text. */
export const TEXT_FOR_PACKAGE = { '@bokuweb/zstd-wasm': 'bokuweb-zstd-wasm.txt' };

/** What a package's licence file says after this line is about code that is not in its output. */
export const END_OF_TEXT = { vite: '# Licenses of bundled dependencies' };
