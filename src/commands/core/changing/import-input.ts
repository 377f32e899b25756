/** The patches that an argument of `import` names: a file, an address, or standard input. */
import type { Bytes } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import { hasScheme, hidePassword, localPathOf } from '../../../foundation/config/paths';
import { parsePatchMessage, type PatchMessage, readPatchText } from '../../../foundation/diff/patch-message';
import { splitPatches } from '../../../foundation/diff/patch-series';
import type { Ui } from '../../../foundation/ui/ui';
import { readInputFile } from '../../framework/commit-options';

async function download(ui: Ui, address: ByteString): Promise<Bytes> {
  const { HttpClient } = await import('../../../operations/exchange/peers/http-client');
  const content = await new HttpClient(ui, address).download();
  return content.read(0, content.size);
}

async function readInput(ui: Ui, name: ByteString): Promise<Bytes> {
  if (/^https?:\/\//.test(name)) return download(ui, name);
  if (/^file:\/\/(?!localhost\/|\/)/.test(name)) throw new HgError('ABORT', 'file:// URLs can only refer to localhost');
  if (name.startsWith('file:')) return readInputFile(ui, localPathOf(name, ui.host));
  if (hasScheme(name) && name.includes('://'))
    throw new HgError('UNSUPPORTED', `cannot fetch ${hidePassword(name)}`, 'save the patch as a file first');
  return readInputFile(ui, name);
}

export async function readPatches(ui: Ui, name: ByteString): Promise<PatchMessage[]> {
  const patches = splitPatches(readPatchText(await readInput(ui, name)))
    .map((patch) => parsePatchMessage(patch, (header) => ui.encoding.toLocal(header)))
    .filter(({ diff }) => diff);
  if (!patches.length) throw new HgError('INPUT', `${name === '-' ? 'stdin' : hidePassword(name)}: no diffs found`);
  return patches;
}
