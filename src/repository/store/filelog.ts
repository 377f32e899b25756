/**
 * A file revision may start with metadata: `\1\n`, lines of `key: value`, and `\1\n` again. Content that itself starts
 * with `\1\n` gets empty metadata. A copy names its source in `copy` and `copyrev`, and has a null first parent.
 */
import { type Bytes, concatBytes, startsWithBytes, toBytes, toByteString } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { splitOnce } from '../../foundation/base/strings';
import { asNode, type ByteString, type NodeId, NULL_REV, type RepoPath, type Rev } from '../../foundation/base/types';
import { hashRevision } from './revision-hash';
import { CENSORED, Revlog, STORED_ELSEWHERE } from './revlog';

export interface CopySource {
  readonly path: RepoPath;
  readonly node: NodeId;
}

export const METADATA_MARK = '\x01\n';

/** With both marks; 0 if there is no metadata. */
export function metadataLength(text: Bytes): number {
  if (!startsWithBytes(text, METADATA_MARK)) return 0;
  let end = text.indexOf(1, METADATA_MARK.length);
  while (end >= 0 && !startsWithBytes(text, METADATA_MARK, end)) end = text.indexOf(1, end + 1);
  return end < 0 ? 0 : end + METADATA_MARK.length;
}

export function copySourceIn(text: Bytes): CopySource | undefined {
  const length = metadataLength(text);
  if (!length) return undefined;
  const lines = toByteString(text.subarray(METADATA_MARK.length, length - METADATA_MARK.length)).split('\n');
  const fields = new Map(lines.map((line) => splitOnce(line, ': ') as [ByteString, ByteString]));
  const path = fields.get('copy');
  const node = fields.get('copyrev');
  return path !== undefined && node !== undefined ? { path, node: asNode(node) } : undefined;
}

export function fileText(content: Bytes, source?: CopySource): Bytes {
  if (!source && !startsWithBytes(content, METADATA_MARK)) return content;
  const fields = source ? `copy: ${source.path}\ncopyrev: ${source.node}\n` : '';
  return concatBytes([toBytes(METADATA_MARK + fields + METADATA_MARK), content]);
}

export class Filelog extends Revlog {
  /** For a revision that is stored elsewhere, the revlog holds a pointer. The hash covers the text that this points to. */
  private resolved(rev: Rev, stored: Bytes): Bytes {
    const { index, files } = this;
    if (rev === NULL_REV || !(index.flags(rev) & STORED_ELSEWHERE)) return stored;
    const { text, isPresent } = files.outside!.resolve(stored);
    if (isPresent && hashRevision(text, index.node(index.p1(rev)), index.node(index.p2(rev))) !== index.node(rev))
      throw new HgError('CORRUPT', `integrity check failed on ${this.name}:${rev}`);
    return text;
  }

  content(rev: Rev): Bytes {
    const text = this.resolved(rev, this.read(rev));
    return text.subarray(metadataLength(text));
  }

  /** Like `content` without a copy. It stays valid as long as a text from `borrow` does. */
  borrowContent(rev: Rev): Bytes {
    const text = this.resolved(rev, this.borrow(rev));
    return text.subarray(metadataLength(text));
  }

  isCensored(rev: Rev): boolean {
    return (this.index.flags(rev) & CENSORED) !== 0;
  }

  mayBeCopy(rev: Rev): boolean {
    return this.index.p1(rev) === NULL_REV && !this.isCensored(rev);
  }

  copySource(rev: Rev): CopySource | undefined {
    return this.mayBeCopy(rev) ? copySourceIn(this.resolved(rev, this.borrow(rev))) : undefined;
  }

  /** As in `hg`, the four bytes that escape content starting with `\1\n` count. */
  contentSize(rev: Rev): number {
    if (this.isCensored(rev)) return 0;
    const known = this.index.textLength(rev);
    return known < 0 || this.index.flags(rev) & STORED_ELSEWHERE || this.copySource(rev)
      ? this.borrowContent(rev).length
      : known;
  }
}
