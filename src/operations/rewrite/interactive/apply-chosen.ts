import { type Bytes, toBytes, toByteString } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { basename } from '../../../foundation/base/paths';
import type { RepoPath } from '../../../foundation/base/types';
import { formatHunk, formatHunkHeader } from '../../../foundation/diff/hunks';
import type { Repository } from '../../../repository/repository';
import { WorkingFiles } from '../../../repository/workdir/working-files';
import { lineEndMode, patchText } from '../../patch/patch-text';
import { applyChanges, type Change } from './changes';

/** An edited change may no longer fit, so it is searched for like a hunk of any patch. */
function applyAsPatch(repo: Repository, path: RepoPath, original: Bytes, changes: Change[]): Bytes {
  const hunks = changes.map((change) => ({ ...change, header: formatHunkHeader(change) }));
  const { text, rejected } = patchText(repo.ui, path, toByteString(original), hunks);
  if (!rejected.length) return toBytes(text);
  const rejects = `--- ${basename(path)}\n+++ ${basename(path)}\n${rejected.map(formatHunk).join('')}`;
  new WorkingFiles(repo).writeAsIs(`${path}.rej`, toBytes(rejects), '');
  repo.ui.warn(`${rejected.length} out of ${hunks.length} hunks FAILED -- saving rejects to file ${path}.rej\n`);
  throw new HgError('STATE', 'patch failed to apply');
}

/** Chosen changes are a patch, so `patch.eol` decides the line ends of the result. */
export function applyChosen(repo: Repository, path: RepoPath, original: Bytes, changes: Change[]): Bytes {
  if (changes.some(({ isEdited }) => isEdited)) return applyAsPatch(repo, path, original, changes);
  const result = applyChanges(original, changes);
  const mode = changes.length ? lineEndMode(repo.ui) : 'strict';
  const lineEnd = mode === 'auto' ? /\r?\n/.exec(toByteString(original))?.[0] : { lf: '\n', crlf: '\r\n' }[mode];
  return lineEnd ? toBytes(toByteString(result).replace(/\r?\n/g, lineEnd)) : result;
}
