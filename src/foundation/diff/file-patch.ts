/** One file's part of a patch: its header, and its hunks or binary data. */
import { type Bytes, equalBytes, NO_BYTES } from '../base/bytes';
import { EPOCH, formatDate, type HgDate } from '../base/date-format';
import type { ByteString, FileFlags } from '../base/types';
import { isBinary } from '../kernel/texts';
import { formatBinaryPatch, gitBlobId } from './binary-patch';
import { diffHunks, formatHunk, type Hunk } from './hunks';
import type { DiffOptions } from './options';
import { similarity } from './similarity';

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

function gitHeader({ before, after, copy }: FileChange, { showsSimilarity }: DiffOptions): ByteString[] {
  if (!before) return [`new file mode ${GIT_MODES[after!.flags]}`];
  if (!after) return [`deleted file mode ${GIT_MODES[before.flags]}`];
  const modes =
    before.flags === after.flags ? [] : [`old mode ${GIT_MODES[before.flags]}`, `new mode ${GIT_MODES[after.flags]}`];
  if (!copy) return modes;
  const likeness = showsSimilarity
    ? [`similarity index ${Math.trunc(100 * similarity(before.data, after.data))}%`]
    : [];
  return [...modes, ...likeness, `${copy} from ${before.path}`, `${copy} to ${after.path}`];
}

function indexLines({ before, after }: FileChange, { git, indexDigits = 0 }: DiffOptions): ByteString[] {
  if (!git || indexDigits <= 0) return [];
  const ids = [before, after].map((side) => gitBlobId(side?.data).slice(0, indexDigits));
  return [`index ${ids.join('..')} ${GIT_MODES[before?.flags ?? '']}`];
}

/** An added or removed file has its one path on both sides. */
function pathsOf({ before, after }: FileChange): { oldPath: ByteString; newPath: ByteString } {
  return { oldPath: (before ?? after)!.path, newPath: (after ?? before)!.path };
}

function namesOf(change: FileChange, { noPrefix }: DiffOptions): { oldName: ByteString; newName: ByteString } {
  const { oldPath, newPath } = pathsOf(change);
  return noPrefix ? { oldName: oldPath, newName: newPath } : { oldName: `a/${oldPath}`, newName: `b/${newPath}` };
}

function openingLines(change: FileChange, revisions: ByteString[], options: DiffOptions): ByteString[] {
  if (!options.git) return [`diff ${revisions.map((node) => `-r ${node} `).join('')}${pathsOf(change).oldPath}`];
  const { oldName, newName } = namesOf(change, options);
  return [`diff --git ${oldName} ${newName}`, ...gitHeader(change, options)];
}

/** What follows `---` or `+++`. A tab shows where a name with spaces ends. */
function sideTitle(name: ByteString, side: FileSide | undefined, options: DiffOptions): ByteString {
  const shown = side ? name : '/dev/null';
  if (!options.git && !options.noDates) return `${shown}\t${formatDate(side?.date ?? EPOCH)}`;
  return shown.includes(' ') ? `${shown}\t` : shown;
}

function binaryPatch(change: FileChange, header: ByteString[], options: DiffOptions): FilePatch {
  if (!options.git || options.noBinary)
    return {
      header: [...header, ...indexLines(change, options)],
      binary: `Binary file ${pathsOf(change).oldPath} has changed\n`,
      hunks: [],
    };
  const { before, after } = change;
  const index = `index ${gitBlobId(before?.data)}..${gitBlobId(after?.data)}`;
  return { header: [...header, index], binary: formatBinaryPatch(after?.data), hunks: [] };
}

/** Undefined if the options show no difference. `revisions` are the hashes that a plain diff names. */
export function makeFilePatch(
  change: FileChange,
  revisions: ByteString[],
  options: DiffOptions,
): FilePatch | undefined {
  const { before, after } = change;
  const oldData = before?.data ?? NO_BYTES;
  const newData = after?.data ?? NO_BYTES;
  const opening = openingLines(change, revisions, options);
  const header = [...opening, ...indexLines(change, options)];
  // Any line after the first tells of a mode, a copy, an addition or a removal.
  const headerOnly = header.length > 1 ? { header, hunks: [] } : undefined;
  if (equalBytes(oldData, newData)) return headerOnly;
  if (!options.text && (isBinary(oldData) || isBinary(newData))) return binaryPatch(change, opening, options);
  const hunks = diffHunks(oldData, newData, options);
  if (!hunks.length) return headerOnly;
  const { oldName, newName } = namesOf(change, options);
  header.push(`--- ${sideTitle(oldName, before, options)}`, `+++ ${sideTitle(newName, after, options)}`);
  return { header, hunks };
}

export function formatFilePatch({ header, binary = '', hunks }: FilePatch): ByteString {
  return header.map((line) => `${line}\n`).join('') + binary + hunks.map(formatHunk).join('');
}
