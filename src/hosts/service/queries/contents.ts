/** The bytes of files as query results. Nothing here needs an open repository. */
import { type Bytes, decodeUtf8, toBytes, toByteString, toReadableText, toText } from '../../../foundation/base/bytes';
import { findCharset } from '../../../foundation/base/encoding';
import { HgError } from '../../../foundation/base/errors';
import type { ByteString, FileFlags, RepoPath, Text } from '../../../foundation/base/types';
import { diffHunks, type Hunk } from '../../../foundation/diff/hunks';
import { DEFAULT_CONTEXT } from '../../../foundation/diff/options';
import { isBinary } from '../../../foundation/kernel/texts';
import type { FilePair } from '../../../repository/changesets/changes';
import { checkCount } from './paging';
import type { DiffHunk, DiffLine, DiffQuery, FileContent, FileDiff, FileQuery } from './query-types';

export type Decoder = (bytes: ByteString) => Text;

/** Undefined for a name that only Python knows, such as `latin-1`. */
function browserDecoder(label: string): TextDecoder | undefined {
  try {
    return new TextDecoder(label);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return undefined;
  }
}

/** UTF-8 where it is valid, and otherwise the named character set. */
export function decoderFor(encoding: string | undefined): Decoder {
  if (!encoding) return toReadableText;
  const charset = findCharset(encoding);
  if (!charset) throw new HgError('INPUT', `unknown encoding: ${encoding}`);
  const legacy = browserDecoder(encoding);
  return (bytes) =>
    decodeUtf8(bytes) ?? legacy?.decode(toBytes(bytes)) ?? charset.decode(bytes) ?? toReadableText(bytes);
}

const FILE_TYPES = { '': 'file', x: 'executable', l: 'symlink' } as const;
const LINE_TYPES: Record<string, DiffLine['type']> = { '+': 'added', '-': 'removed' };

export function fileType(flags: FileFlags): FileContent['type'] {
  return FILE_TYPES[flags];
}

export function describeContent(path: RepoPath, flags: FileFlags, whole: Bytes, query: FileQuery): FileContent {
  checkCount('maxBytes', query.maxBytes ?? 0);
  const bytes = whole.slice(0, query.maxBytes);
  // A cut may fall inside a character.
  const content =
    bytes.length < whole.length ? toByteString(bytes).replace(/[\xc0-\xff][\x80-\xbf]{0,3}$/, '') : toByteString(bytes);
  const text = isBinary(bytes) ? undefined : decoderFor(query.encoding)(content);
  return {
    path: toText(path),
    type: fileType(flags),
    size: whole.length,
    bytes: query.textOnly ? new Uint8Array() : bytes,
    text,
    isLegacy: text !== undefined && decodeUtf8(content) === undefined,
  };
}

function describeHunk({ oldStart, oldCount, newStart, newCount, lines }: Hunk, decode: Decoder): DiffHunk {
  let oldNumber = oldStart;
  let newNumber = newStart;
  const describeLine = (line: string): DiffLine => ({
    type: LINE_TYPES[line[0]!] ?? 'context',
    text: decode(line.slice(1).replace(/\n$/, '')),
    ...(line[0] !== '+' && { oldNumber: oldNumber++ }),
    ...(line[0] !== '-' && { newNumber: newNumber++ }),
    ...(!line.endsWith('\n') && { noNewline: true }),
  });
  return { oldStart, oldCount, newStart, newCount, lines: lines.map(describeLine) };
}

function statusOf({ before, after, copy }: FilePair): FileDiff['status'] {
  if (copy) return copy === 'copy' ? 'copied' : 'renamed';
  if (before === undefined) return 'added';
  return after === undefined ? 'removed' : 'modified';
}

/** All but what the content gives. A side that lacks the file has no flags. */
export function describePair(pair: FilePair, oldFlags?: FileFlags, newFlags?: FileFlags): FileDiff {
  const { before, after, copy } = pair;
  return {
    path: toText((after ?? before)!),
    status: statusOf(pair),
    ...(copy && { oldPath: toText(before!) }),
    ...(oldFlags !== undefined && { oldType: fileType(oldFlags) }),
    ...(newFlags !== undefined && { newType: fileType(newFlags) }),
    isBinary: false,
    added: 0,
    removed: 0,
    hunks: [],
  };
}

export function describeHunks(computed: Hunk[], encoding: string | undefined): Partial<FileDiff> {
  const hunks = computed.map((hunk) => describeHunk(hunk, decoderFor(encoding)));
  const count = (type: DiffLine['type']) =>
    hunks.reduce((sum, { lines }) => sum + lines.filter((line) => line.type === type).length, 0);
  return { hunks, added: count('added'), removed: count('removed') };
}

export function compareContent(oldData: Bytes, newData: Bytes, query: DiffQuery): Partial<FileDiff> {
  const { context = DEFAULT_CONTEXT, maxBytes = Infinity, encoding } = query;
  if (isBinary(oldData) || isBinary(newData)) return { isBinary: true };
  if (Math.max(oldData.length, newData.length) > maxBytes) return { isLarge: true };
  return describeHunks(diffHunks(oldData, newData, { context }), encoding);
}
