import { type Bytes, toBytes, toByteString } from '../../../foundation/base/bytes';
import type { Hunk } from '../../../foundation/diff/hunks';
import type { Ui } from '../../../foundation/ui/ui';
import { lineEndMode } from '../../patch/patch-text';
import { applyChanges } from './changes';

/** Chosen changes are a patch, so `patch.eol` decides the line ends of the result. */
export function applyChosen(ui: Ui, original: Bytes, changes: Hunk[]): Bytes {
  const result = applyChanges(original, changes);
  const mode = changes.length ? lineEndMode(ui) : 'strict';
  const lineEnd = mode === 'auto' ? /\r?\n/.exec(toByteString(original))?.[0] : { lf: '\n', crlf: '\r\n' }[mode];
  return lineEnd ? toBytes(toByteString(result).replace(/\r?\n/g, lineEnd)) : result;
}
