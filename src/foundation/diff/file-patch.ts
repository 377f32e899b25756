import { type Bytes, equalBytes, NO_BYTES } from '../base/bytes';
import { EPOCH, formatDate, type HgDate } from '../base/date-format';
import type { ByteString, FileFlags } from '../base/types';
import { isBinary } from '../kernel/texts';
import { formatBinaryPatch, gitBlobId } from './binary-patch';
import { diffHunks, formatHunk, type Hunk } from './hunks';
import type { DiffOptions } from './options';

export interface FileSide {
  path: ByteString;
  data: Bytes;
  flags: FileFlags;
  date: HgDate;
}

/** A missing side is a file that was added or removed. */
export interface FileChange {
  before?: FileSide;
  after?: FileSide;
  copy?: 'copy' | 'rename';
}

export interface FilePatch {
  header: ByteString[];
  /** What stands in place of hunks for a binary file. */
  binary?: ByteString;
  hunks: Hunk[];
}

export const GIT_MODES = { '': '100644', x: '100755', l: '120000' };

function gitHeader({ before, after, copy }: FileChange): ByteString[] {
  if (!before) return [`new file mode ${GIT_MODES[after!.flags]}`];
  if (!after) return [`deleted file mode ${GIT_MODES[before.flags]}`];
  const modes =
    before.flags === after.flags ? [] : [`old mode ${GIT_MODES[before.flags]}`, `new mode ${GIT_MODES[after.flags]}`];
  return copy ? [...modes, `${copy} from ${before.path}`, `${copy} to ${after.path}`] : modes;
}

/** Undefined if the options show no difference. `revisions` are the hashes that a plain diff names. */
export function makeFilePatch(
  change: FileChange,
  revisions: ByteString[],
  options: DiffOptions,
): FilePatch | undefined {
  const { before, after } = change;
  const [oldPath, newPath] = [(before ?? after)!.path, (after ?? before)!.path];
  const [oldName, newName] = options.noPrefix ? [oldPath, newPath] : [`a/${oldPath}`, `b/${newPath}`];
  const [oldData, newData] = [before?.data ?? NO_BYTES, after?.data ?? NO_BYTES];
  const header = options.git ? [`diff --git ${oldName} ${newName}`, ...gitHeader(change)] : [];
  if (!options.git) header.push(`diff ${revisions.map((node) => `-r ${node} `).join('')}${oldPath}`);

  if (!equalBytes(oldData, newData)) {
    if (!options.text && (isBinary(oldData) || isBinary(newData))) {
      if (!options.git || options.noBinary)
        return { header, binary: `Binary file ${oldPath} has changed\n`, hunks: [] };
      header.push(`index ${gitBlobId(before?.data)}..${gitBlobId(after?.data)}`);
      return { header, binary: formatBinaryPatch(after?.data), hunks: [] };
    }
    const hunks = diffHunks(oldData, newData, options);
    const title = (name: ByteString, side: FileSide | undefined) => {
      const shown = side ? name : '/dev/null';
      if (!options.git && !options.noDates) return `${shown}\t${formatDate(side?.date ?? EPOCH)}`;
      return shown.includes(' ') ? `${shown}\t` : shown;
    };
    if (hunks.length)
      return { header: [...header, `--- ${title(oldName, before)}`, `+++ ${title(newName, after)}`], hunks };
  }
  return header.length > 1 ? { header, hunks: [] } : undefined;
}

export function formatFilePatch({ header, binary = '', hunks }: FilePatch): ByteString {
  return header.map((line) => `${line}\n`).join('') + binary + hunks.map(formatHunk).join('');
}
