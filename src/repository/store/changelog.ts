/**
 * A changeset's text is lines: the manifest's node, the user, `time offset [extra]`, and each changed file; then an
 * empty line and the description. Extra fields are escaped `key:value` pairs, separated by NUL.
 */
import { decodeAscii, toByteString } from '../../foundation/base/bytes';
import { byKey, range } from '../../foundation/base/collections';
import { EPOCH, formatRawDate, type HgDate } from '../../foundation/base/date-format';
import { HgError } from '../../foundation/base/errors';
import { splitOnce, unescapeBytes } from '../../foundation/base/strings';
import {
  asNode,
  type ByteString,
  type NodeId,
  NULL_NODE,
  NULL_REV,
  type RepoPath,
  type Rev,
} from '../../foundation/base/types';
import { Revlog } from './revlog';

export interface ChangesetRecord {
  readonly manifest: NodeId;
  /** In UTF-8, as are the description and the branch. */
  readonly user: ByteString;
  readonly date: HgDate;
  /** Always has `branch`. */
  readonly extra: ReadonlyMap<ByteString, ByteString>;
  readonly files: readonly RepoPath[];
  readonly description: ByteString;
}

export const DEFAULT_BRANCH = 'default';

const NO_EXTRA: ReadonlyMap<ByteString, ByteString> = new Map([['branch', DEFAULT_BRANCH]]);
const NULL_RECORD: ChangesetRecord = {
  manifest: NULL_NODE,
  user: '',
  date: EPOCH,
  extra: NO_EXTRA,
  files: [],
  description: '',
};
const EXTRA_ESCAPES: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\0': '\\0' };
const NODE_DIGITS = 40;
/** Where the texts that are read together wait to be converted to one string. */
const JOINED = new Uint8Array(1 << 14);
const LONGEST_READ_AHEAD = 256;
/** Keeping more would cost the garbage collector more than reading them again. */
const MOST_CACHED = 512;

/** Neighbouring changesets mostly have the same extra fields, as they are on the same branch. */
let lastExtra = { text: '', extra: NO_EXTRA };

function parseExtra(text: ByteString): ReadonlyMap<ByteString, ByteString> {
  if (text === lastExtra.text) return lastExtra.extra;
  const extra = new Map(NO_EXTRA);
  for (const field of text.split('\0').filter(Boolean)) {
    // `\0` is always NUL here, even before a digit.
    const [key, value = ''] = splitOnce(
      unescapeBytes(field.replace(/\\[\\0]/g, (pair) => (pair === '\\0' ? '\0' : pair))),
      ':',
    );
    extra.set(key, value);
  }
  lastExtra = { text, extra };
  return extra;
}

/** Most readers never look at the files and extra fields, so they are split on first use. */
class ParsedChangeset implements ChangesetRecord {
  readonly manifest: NodeId;
  readonly user: ByteString;
  readonly date: HgDate;
  readonly description: ByteString;
  private fields: ByteString | ChangesetRecord['extra'];
  private fileList: ByteString | RepoPath[];

  constructor(readonly text: ByteString) {
    const userEnd = text.indexOf('\n', NODE_DIGITS + 1);
    const dateEnd = text.indexOf('\n', userEnd + 1);
    const filesEnd = text.indexOf('\n\n', dateEnd);
    if (text[NODE_DIGITS] !== '\n' || userEnd < 0 || dateEnd < 0 || filesEnd < 0)
      throw new HgError('CORRUPT', 'malformed changeset');
    // The two added spaces end the time and the offset, even on a line that lacks them.
    const dateLine = `${text.slice(userEnd + 1, dateEnd)}  `;
    const timeEnd = dateLine.indexOf(' ');
    const offsetEnd = dateLine.indexOf(' ', timeEnd + 1);
    this.manifest = asNode(text.slice(0, NODE_DIGITS));
    this.user = text.slice(NODE_DIGITS + 1, userEnd);
    this.date = {
      time: Number(dateLine.slice(0, timeEnd)) || 0,
      offset: Number(dateLine.slice(timeEnd, offsetEnd)) | 0,
    };
    this.fields = offsetEnd + 3 < dateLine.length ? dateLine.slice(offsetEnd + 1, -2) : NO_EXTRA;
    this.fileList = text.slice(dateEnd + 1, filesEnd);
    this.description = text.slice(filesEnd + 2);
  }

  get extra(): ChangesetRecord['extra'] {
    if (typeof this.fields === 'string') this.fields = parseExtra(this.fields);
    return this.fields;
  }

  /** False only if the key is surely not among the extra fields. */
  mayHave(key: string): boolean {
    return typeof this.fields !== 'string' || this.fields.includes(key) || this.fields.includes('\\');
  }

  get files(): readonly RepoPath[] {
    if (typeof this.fileList === 'string') this.fileList = this.fileList ? this.fileList.split('\n') : [];
    return this.fileList;
  }
}

/** Quicker than `record.extra.get`, and undefined for a branch that is not recorded. */
export function extraField(record: ChangesetRecord, key: string): ByteString | undefined {
  return record instanceof ParsedChangeset && !record.mayHave(key) ? undefined : record.extra.get(key);
}

export interface BranchFields {
  readonly name: ByteString;
  readonly isClosing: boolean;
}

const ON_DEFAULT: BranchFields = { name: DEFAULT_BRANCH, isClosing: false };

function branchFields(record: ChangesetRecord): BranchFields {
  const name = extraField(record, 'branch') ?? DEFAULT_BRANCH;
  const close = extraField(record, 'close');
  return name === DEFAULT_BRANCH && close === undefined ? ON_DEFAULT : { name, isClosing: close !== undefined };
}

export function parseChangeset(text: ByteString): ChangesetRecord {
  return text ? new ParsedChangeset(text) : NULL_RECORD;
}

export function formatChangeset({ manifest, user, date, extra, files, description }: ChangesetRecord): ByteString {
  const fields = [...extra]
    .filter(([key, value]) => key !== 'branch' || (value && value !== DEFAULT_BRANCH))
    .sort(byKey)
    .map(([key, value]) => `${key}:${value}`.replace(/[\\\n\r\0]/g, (byte) => EXTRA_ESCAPES[byte]!));
  const dateLine = formatRawDate(date) + (fields.length ? ` ${fields.join('\0')}` : '');
  return [manifest, user, dateLine, ...files.toSorted(), '', description].join('\n');
}

export class Changelog extends Revlog {
  private readonly records = new Map<Rev, ChangesetRecord | ByteString | HgError>();
  private readonly knownBranches = new Map<Rev, BranchFields>();
  private lastRead = { start: NULL_REV - 2, end: NULL_REV - 2 };

  /** For a changeset that was just read or received, so that finding its branch need not read it again. */
  noteBranch(rev: Rev, record: ChangesetRecord): void {
    this.knownBranches.set(rev, branchFields(record));
  }

  branchOf(rev: Rev): BranchFields {
    return this.knownBranches.get(rev) ?? branchFields(this.record(rev));
  }

  /** Undefined if it cannot be read. */
  text(rev: Rev): ByteString | undefined {
    if (!this.records.has(rev)) this.readAround(rev);
    const record = this.records.get(rev);
    if (record instanceof ParsedChangeset) return record.text;
    return typeof record === 'string' ? record : undefined;
  }

  record(rev: Rev): ChangesetRecord {
    if (rev === NULL_REV) return NULL_RECORD;
    if (!this.records.has(rev)) this.readAround(rev);
    const record = this.records.get(rev)!;
    if (record instanceof HgError) throw record;
    if (typeof record !== 'string') return record;
    const parsed = parseChangeset(record);
    this.records.set(rev, parsed);
    return parsed;
  }

  /** Changesets are mostly read in order, up or down. Each range that continues the last is twice as long. */
  private rangeAround(rev: Rev): { start: Rev; end: Rev } {
    const { start, end } = this.lastRead;
    const count = Math.min((end - start) * 2 + 1, LONGEST_READ_AHEAD);
    if (rev >= end && rev < end + count) return { start: rev, end: Math.min(rev + count, this.length) };
    if (rev < start && rev >= start - count) return { start: Math.max(rev + 1 - count, 0), end: rev + 1 };
    return { start: rev, end: rev + 1 };
  }

  private readAround(rev: Rev): void {
    this.lastRead = this.rangeAround(rev);
    if (this.records.size > MOST_CACHED) this.records.clear();
    // One conversion to a string for many texts is much quicker than one for each.
    let waiting: { rev: Rev; start: number; end: number }[] = [];
    const convert = () => {
      const all = decodeAscii(JOINED.subarray(0, waiting.at(-1)?.end ?? 0));
      for (const text of waiting)
        this.records.set(
          text.rev,
          all?.slice(text.start, text.end) ?? toByteString(JOINED.subarray(text.start, text.end)),
        );
      waiting = [];
    };
    this.readMany(range(this.lastRead.start, this.lastRead.end), (read, text) => {
      if (text instanceof HgError || text.length > JOINED.length) {
        this.records.set(read, text instanceof HgError ? text : toByteString(text));
        return;
      }
      if ((waiting.at(-1)?.end ?? 0) + text.length > JOINED.length) convert();
      const at = waiting.at(-1)?.end ?? 0;
      JOINED.set(text, at);
      waiting.push({ rev: read, start: at, end: at + text.length });
    });
    convert();
  }
}
