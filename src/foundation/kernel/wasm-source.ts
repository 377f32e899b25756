/** Where the WebAssembly modules come from. */
export type WasmName = 'kernels' | 'zstd-decoder' | 'zstd-encoder' | 'bzip2';

type WasmSource = (name: WasmName) => Promise<BufferSource>;

export const WASM_PAGE_SIZE = 1 << 16;

let source: WasmSource | undefined;

/** Each entry point says once where the modules are: a worker fetches them, Node reads them. */
export function useWasmSource(given: WasmSource): void {
  source = given;
}

export function readWasm(name: WasmName): Promise<BufferSource> {
  return source!(name);
}

export async function instantiate<Exports>(name: WasmName, imports?: WebAssembly.Imports): Promise<Exports> {
  const { instance } = await WebAssembly.instantiate(await readWasm(name), imports);
  return instance.exports as Exports;
}
