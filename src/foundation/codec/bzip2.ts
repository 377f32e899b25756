import type { Bytes } from '../base/bytes';
import { Libbzip2 } from './libbzip2';

export async function compressBzip2(data: Uint8Array): Promise<Bytes> {
  const library = await Libbzip2.load();
  return library.compress(data).slice();
}
