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

export function formatDiffstat(
  files: FileCounts[],
  width: number,
  encoding: Encoding,
  label: (text: ByteString, labels: string) => ByteString,
): ByteString {
  if (!files.length) return '';
  const nameWidth = files.reduce((widest, { name }) => Math.max(widest, encoding.width(name)), 0);
  const largest = files.reduce((most, { added, removed }) => Math.max(most, added + removed), 0);
  const countWidth = Math.max(String(largest).length, files.some(({ isBinary }) => isBinary) ? 3 : 0);
  const barWidth = Math.max(width - countWidth - nameWidth - 6, 10);
  const bar = (sign: string, lines: number) =>
    sign.repeat(largest <= barWidth ? lines : Math.max(Math.floor((lines * barWidth) / largest), Math.sign(lines)));
  const rows = files.map(({ name, added, removed, isBinary }) => {
    const count = (isBinary ? 'Bin' : String(added + removed)).padStart(countWidth);
    const bars = label(bar('+', added), 'diffstat.inserted') + label(bar('-', removed), 'diffstat.deleted');
    return ` ${name}${' '.repeat(nameWidth - encoding.width(name))} |  ${count} ${bars}\n`;
  });
  const { added, removed } = totalChanges(files);
  return `${rows.join('')} ${files.length} files changed, ${added} insertions(+), ${removed} deletions(-)\n`;
}
