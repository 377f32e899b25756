/** The engine's objects as the plain data of query results. */
import { addOnsOf } from '../../repository/add-ons';
import { decodeUtf8, NO_BYTES, toBytes, toReadableText, toText } from '../../foundation/base/bytes';
import { EPOCH } from '../../foundation/base/date-format';
import { findCharset } from '../../foundation/base/encoding';
import { hasCode, HgError } from '../../foundation/base/errors';
import type { ByteString, FileFlags, Rev, Text } from '../../foundation/base/types';
import { diffHunks, type Hunk } from '../../foundation/diff/hunks';
import { DEFAULT_CONTEXT } from '../../foundation/diff/options';
import { isBinary } from '../../foundation/kernel/texts';
import { bookmarksAt } from '../../repository/names/bookmarks';
import { type FilePair, loadChange } from '../../repository/changesets/changes';
import type { Context } from '../../repository/changesets/context';
import { phaseName } from '../../repository/names/phases';
import type { Repository } from '../../repository/repository';
import { tagsAt } from '../../repository/names/tags';
import type { ChangesetSummary, DiffHunk, DiffLine, DiffQuery, FileContent, FileDiff } from './query-types';

type Decoder = (bytes: ByteString) => Text;

/** UTF-8 where it is valid, and otherwise the named character set. */
export function decoderFor(encoding: string | undefined): Decoder {
  if (!encoding) return toReadableText;
  if (!findCharset(encoding)) throw new HgError('INPUT', `unknown encoding: ${encoding}`);
  const legacy = new TextDecoder(encoding);
  return (bytes) => decodeUtf8(bytes) ?? legacy.decode(toBytes(bytes));
}

export function identify(repo: Repository, rev: Rev): { rev: number; node: string } {
  return { rev, node: repo.node(rev) };
}

export function fileType(flags: FileFlags): FileContent['type'] {
  return flags === 'x' ? 'executable' : flags === 'l' ? 'symlink' : 'file';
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
  let [oldNumber, newNumber] = [oldStart, newStart];
  const describeLine = (line: string): DiffLine => ({
    type: line[0] === '+' ? 'added' : line[0] === '-' ? 'removed' : 'context',
    text: decode(line.slice(1).replace(/\n$/, '')),
    ...(line[0] !== '+' && { oldNumber: oldNumber++ }),
    ...(line[0] !== '-' && { newNumber: newNumber++ }),
    ...(!line.endsWith('\n') && { noNewline: true }),
  });
  return { oldStart, oldCount, newStart, newCount, lines: lines.map(describeLine) };
}

export function describeFileDiff(
  base: Context,
  target: Context,
  pair: FilePair,
  { context = DEFAULT_CONTEXT, maxBytes = Infinity, encoding }: DiffQuery,
): FileDiff {
  const { before, after, copy } = pair;
  const diff: FileDiff = {
    path: toText((after ?? before)!),
    status: copy
      ? copy === 'copy'
        ? 'copied'
        : 'renamed'
      : before === undefined
        ? 'added'
        : after === undefined
          ? 'removed'
          : 'modified',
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
    const [oldData, newData] = [change.before?.data ?? NO_BYTES, change.after?.data ?? NO_BYTES];
    if (isBinary(oldData) || isBinary(newData)) return { ...diff, isBinary: true };
    if (Math.max(oldData.length, newData.length) > maxBytes) return { ...diff, isLarge: true };
    const hunks = diffHunks(oldData, newData, { context }).map((hunk) => describeHunk(hunk, decoderFor(encoding)));
    const count = (type: DiffLine['type']) =>
      hunks.reduce((sum, { lines }) => sum + lines.filter((line) => line.type === type).length, 0);
    return { ...diff, hunks, added: count('added'), removed: count('removed') };
  } catch (error) {
    if (!hasCode(error, 'CORRUPT', 'CENSORED')) throw error;
    return { ...diff, error: toText(error.message) };
  }
}
