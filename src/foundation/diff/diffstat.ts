/** Counts a patch's added and removed lines, and draws them as `--stat` does. */
import type { Encoding } from '../base/encoding';
import type { ByteString } from '../base/types';
import type { FilePatch } from './file-patch';

export interface FileCounts {
  name: ByteString;
  added: number;
  removed: number;
  isBinary: boolean;
}

export function countChanges({ hunks, binary }: Pick<FilePatch, 'hunks' | 'binary'>, name: ByteString): FileCounts {
  const count = (sign: string) =>
    hunks.reduce((sum, { lines }) => sum + lines.filter((line) => line[0] === sign).length, 0);
  return { name, added: count('+'), removed: count('-'), isBinary: binary !== undefined };
}

export function totalChanges(files: FileCounts[]): { added: number; removed: number } {
  return {
    added: files.reduce((sum, { added }) => sum + added, 0),
    removed: files.reduce((sum, { removed }) => sum + removed, 0),
  };
}

/** Stands in for the count of a binary file. */
const BINARY_MARK = 'Bin';
/** What a row takes besides its name, count and bar. */
const PADDING = 6;
const NARROWEST_BAR = 10;

function largest(files: FileCounts[], measure: (file: FileCounts) => number): number {
  return files.reduce((most, file) => Math.max(most, measure(file)), 0);
}

/** One sign for each line if the largest change fits. Else they are scaled, and any change keeps at least one. */
function barLength(lines: number, mostLines: number, room: number): number {
  if (!lines || mostLines <= room) return lines;
  return Math.max(Math.floor((lines * room) / mostLines), 1);
}

export function formatDiffstat(
  files: FileCounts[],
  width: number,
  encoding: Encoding,
  label: (text: ByteString, labels: string) => ByteString,
): ByteString {
  if (!files.length) return '';
  const countOf = ({ added, removed, isBinary }: FileCounts) => (isBinary ? BINARY_MARK : String(added + removed));
  const nameWidth = largest(files, ({ name }) => encoding.width(name));
  const countWidth = largest(files, (file) => countOf(file).length);
  const mostLines = largest(files, ({ added, removed }) => added + removed);
  const room = Math.max(width - nameWidth - countWidth - PADDING, NARROWEST_BAR);
  const rows = files.map((file) => {
    const name = file.name + ' '.repeat(nameWidth - encoding.width(file.name));
    const pluses = label('+'.repeat(barLength(file.added, mostLines, room)), 'diffstat.inserted');
    const minuses = label('-'.repeat(barLength(file.removed, mostLines, room)), 'diffstat.deleted');
    return ` ${name} |  ${countOf(file).padStart(countWidth)} ${pluses}${minuses}\n`;
  });
  const { added, removed } = totalChanges(files);
  return `${rows.join('')} ${files.length} files changed, ${added} insertions(+), ${removed} deletions(-)\n`;
}
