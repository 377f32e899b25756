export type WasmName = 'kernels' | 'zstd-decoder' | 'zstd-encoder' | 'bzip2';

type WasmSource = (name: WasmName) => Promise<BufferSource>;

let source: WasmSource | undefined;

/** Each entry point says once where the WebAssembly modules are: a worker fetches them, Node reads them. */
export function useWasmSource(given: WasmSource): void {
  source = given;
}

export async function instantiate<Exports>(name: WasmName, imports?: WebAssembly.Imports): Promise<Exports> {
  const { instance } = await WebAssembly.instantiate(await source!(name), imports);
  return instance.exports as Exports;
}
