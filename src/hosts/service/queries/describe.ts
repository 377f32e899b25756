/** The engine's objects as the plain data of query results. */
import { type Bytes, decodeUtf8, NO_BYTES, toBytes, toReadableText, toText } from '../../../foundation/base/bytes';
import { EPOCH } from '../../../foundation/base/date-format';
import { findCharset } from '../../../foundation/base/encoding';
import { hasCode, HgError } from '../../../foundation/base/errors';
import type { ByteString, FileFlags, Rev, Text } from '../../../foundation/base/types';
import { diffHunks, type Hunk } from '../../../foundation/diff/hunks';
import { DEFAULT_CONTEXT } from '../../../foundation/diff/options';
import { isBinary } from '../../../foundation/kernel/texts';
import { addOnsOf } from '../../../repository/add-ons';
import { type FilePair, loadChange } from '../../../repository/changesets/changes';
import type { Context } from '../../../repository/changesets/context';
import { bookmarksAt } from '../../../repository/names/bookmarks';
import { phaseName } from '../../../repository/names/phases';
import { tagsAt } from '../../../repository/names/tags';
import type { Repository } from '../../../repository/repository';
import type { ChangesetSummary, DiffHunk, DiffLine, DiffQuery, FileContent, FileDiff } from './query-types';

type Decoder = (bytes: ByteString) => Text;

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

export function identify(repo: Repository, rev: Rev): { rev: number; node: string } {
  return { rev, node: repo.node(rev) };
}

const FILE_TYPES = { '': 'file', x: 'executable', l: 'symlink' } as const;
const LINE_TYPES: Record<string, DiffLine['type']> = { '+': 'added', '-': 'removed' };

export function fileType(flags: FileFlags): FileContent['type'] {
  return FILE_TYPES[flags];
}

/** A damaged changeset still has its place in the graph. */
export function summarize(repo: Repository, rev: Rev): ChangesetSummary {
  const patch = addOnsOf(repo).flatMap((addOn) => addOn.patchAt?.(rev) ?? [])[0];
  const known = {
    ...(patch && { patch: toReadableText(patch) }),
    ...identify(repo, rev),
    parents: repo.parents(rev).map((parent) => identify(repo, parent)),
    phase: phaseName(repo, rev),
    tags: tagsAt(repo, rev).map(toReadableText),
    bookmarks: bookmarksAt(repo, rev).map(toReadableText),
  };
  try {
    const { user, date, description, branch, closesBranch } = repo.context(rev);
    return {
      ...known,
      user: toReadableText(user),
      date,
      description: toReadableText(description),
      branch: toReadableText(branch),
      closesBranch,
    };
  } catch (error) {
    if (!hasCode(error, 'CORRUPT')) throw error;
    return {
      ...known,
      user: '',
      date: EPOCH,
      description: '',
      branch: '',
      closesBranch: false,
      error: toText(error.message),
    };
  }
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

function compareContent(oldData: Bytes, newData: Bytes, query: DiffQuery): Partial<FileDiff> {
  const { context = DEFAULT_CONTEXT, maxBytes = Infinity, encoding } = query;
  if (isBinary(oldData) || isBinary(newData)) return { isBinary: true };
  if (Math.max(oldData.length, newData.length) > maxBytes) return { isLarge: true };
  const hunks = diffHunks(oldData, newData, { context }).map((hunk) => describeHunk(hunk, decoderFor(encoding)));
  const count = (type: DiffLine['type']) =>
    hunks.reduce((sum, { lines }) => sum + lines.filter((line) => line.type === type).length, 0);
  return { hunks, added: count('added'), removed: count('removed') };
}

export function describeFileDiff(base: Context, target: Context, pair: FilePair, query: DiffQuery): FileDiff {
  const { before, after, copy } = pair;
  const diff: FileDiff = {
    path: toText((after ?? before)!),
    status: statusOf(pair),
    ...(copy && { oldPath: toText(before!) }),
    ...(before !== undefined && { oldType: fileType(base.flags(before)) }),
    ...(after !== undefined && { newType: fileType(target.flags(after)) }),
    isBinary: false,
    added: 0,
    removed: 0,
    hunks: [],
  };
  try {
    const change = loadChange(base, target, pair);
    return { ...diff, ...compareContent(change.before?.data ?? NO_BYTES, change.after?.data ?? NO_BYTES, query) };
  } catch (error) {
    if (!hasCode(error, 'CORRUPT', 'CENSORED')) throw error;
    return { ...diff, error: toText(error.message) };
  }
}
