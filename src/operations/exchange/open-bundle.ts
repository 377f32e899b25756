import type { ByteString } from '../../foundation/base/types';
import { piecesOf } from '../../foundation/codec/byte-reader';
import { hidePassword } from '../../foundation/config/paths';
import { Ui } from '../../foundation/ui/ui';
import { type Bundle, openBundleFile, readBundle } from './bundle/container';
import { HttpClient } from './peers/http-client';

/** From a file, a URL, or standard input for `-`. Errors in its format name it as `shownAs`. */
export async function openBundle(ui: Ui, name: ByteString, shownAs = hidePassword(name)): Promise<Bundle> {
  if (/^https?:/.test(name)) return readBundle(piecesOf(await new HttpClient(ui, name).download()), shownAs);
  return name === '-' ? readBundle([ui.host.readInput()], shownAs) : openBundleFile(ui.host, name, shownAs);
}
