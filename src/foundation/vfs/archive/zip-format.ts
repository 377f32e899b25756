/**
 * A zip file is its entries, each after a local header; then a directory, which alone holds their modes; then an end
 * record that points at the directory. Numbers are little-endian. One that is too large for its field is stored as all
 * ones, and in full in a zip64 field or record.
 *
 * Libraries give neither modes nor the bytes of names, so the structure is read and written here.
 */
import { type Bytes, viewOf } from '../../base/bytes';

type FieldSize = 1 | 2 | 4 | 8;

const SIGNATURE_SIZE = 4;

/** A four-byte signature and then numbers, which `fields` lists in order with their sizes. */
class ZipRecord<Name extends string> {
  readonly size: number;
  private readonly fields: [Name, FieldSize][];

  constructor(
    private readonly signature: number,
    fields: Record<Name, FieldSize>,
  ) {
    this.fields = Object.entries(fields) as [Name, FieldSize][];
    this.size = this.fields.reduce((sum, [, size]) => sum + size, SIGNATURE_SIZE);
  }

  /** Undefined if the signature is another. */
  parse(bytes: Bytes): Record<Name, number> | undefined {
    if (readNumber(bytes, 0, SIGNATURE_SIZE) !== this.signature) return undefined;
    const values = {} as Record<Name, number>;
    let at = SIGNATURE_SIZE;
    for (const [name, size] of this.fields) {
      values[name] = readNumber(bytes, at, size);
      at += size;
    }
    return values;
  }

  /** A field that is not given is 0. */
  format(values: Partial<Record<Name, number>>): Bytes {
    const bytes = new Uint8Array(this.size);
    writeNumber(bytes, 0, SIGNATURE_SIZE, this.signature);
    let at = SIGNATURE_SIZE;
    for (const [name, size] of this.fields) {
      writeNumber(bytes, at, size, values[name] ?? 0);
      at += size;
    }
    return bytes;
  }
}

export function readNumber(bytes: Bytes, at: number, size: FieldSize): number {
  let value = 0;
  for (let byte = size - 1; byte >= 0; byte--) value = value * 256 + bytes[at + byte]!;
  return value;
}

export function writeNumber(bytes: Bytes, at: number, size: FieldSize, value: number): void {
  for (let byte = 0; byte < size; byte++) bytes[at + byte] = Math.floor(value / 256 ** byte);
}

const ENTRY_FIELDS = {
  neededVersion: 2,
  flags: 2,
  method: 2,
  dosTime: 4,
  crc: 4,
  storedSize: 4,
  size: 4,
  nameLength: 2,
  extraLength: 2,
} as const;

/** The name, the extra fields and the content follow it. */
export const LOCAL_HEADER = new ZipRecord(0x04034b50, ENTRY_FIELDS);

/** Follows the content of an entry whose header leaves these three as zero. */
export const DESCRIPTOR = new ZipRecord(0x08074b50, { crc: 4, storedSize: 4, size: 4 });

/** The name, the extra fields and a comment follow it. */
export const DIRECTORY_ENTRY = new ZipRecord(0x02014b50, {
  makerVersion: 1,
  makerSystem: 1,
  ...ENTRY_FIELDS,
  commentLength: 2,
  disk: 2,
  internalAttributes: 2,
  dosAttributes: 2,
  unixMode: 2,
  offset: 4,
});

/** A comment follows it. */
export const END = new ZipRecord(0x06054b50, {
  disk: 2,
  directoryDisk: 2,
  countOnDisk: 2,
  count: 2,
  directorySize: 4,
  directoryOffset: 4,
  commentLength: 2,
});

export const END_64 = new ZipRecord(0x06064b50, {
  remainingSize: 8,
  makerVersion: 2,
  neededVersion: 2,
  disk: 4,
  directoryDisk: 4,
  countOnDisk: 8,
  count: 8,
  directorySize: 8,
  directoryOffset: 8,
});

/** Comes just before `END`, and points at `END_64`. */
export const LOCATOR_64 = new ZipRecord(0x07064b50, { disk: 4, offset: 8, diskCount: 4 });

export const OVERFLOW = 0xffffffff;
export const METHODS = { stored: 0, deflated: 8 };
export const FLAGS = { encrypted: 1, hasDescriptor: 1 << 3, utf8Name: 1 << 11 };
export const SYSTEMS = { unix: 3, macOs: 19 };
export const UNIX_TYPES = { file: 0o100000, hardlink: 0o100000, directory: 0o040000, symlink: 0o120000 };

/** An extra field is its id and its content's size, two bytes each, and that content. */
export const EXTRA_IDS = { zip64: 0x0001, unixTime: 0x5455 };
const EXTRA_HEADER_SIZE = 4;

export function parseExtraFields(extra: Bytes): Map<number, Bytes> {
  const fields = new Map<number, Bytes>();
  for (let at = 0; at + EXTRA_HEADER_SIZE <= extra.length;) {
    const start = at + EXTRA_HEADER_SIZE;
    const end = start + readNumber(extra, at + 2, 2);
    fields.set(readNumber(extra, at, 2), extra.subarray(start, end));
    at = end;
  }
  return fields;
}

export function formatExtraField(id: number, content: Bytes): Bytes {
  const field = new Uint8Array(EXTRA_HEADER_SIZE + content.length);
  writeNumber(field, 0, 2, id);
  writeNumber(field, 2, 2, content.length);
  field.set(content, EXTRA_HEADER_SIZE);
  return field;
}

/** The `unixTime` field has a byte that says which times follow, and then the signed seconds of the last change. */
const UNIX_TIME_SIZE = 5;
const HAS_MTIME = 1;

export function parseUnixTime(content: Bytes | undefined): number | undefined {
  return content && content.length >= UNIX_TIME_SIZE ? viewOf(content).getInt32(1, true) * 1000 : undefined;
}

export function formatUnixTime(mtime: number): Bytes {
  const content = new Uint8Array(UNIX_TIME_SIZE);
  content[0] = HAS_MTIME;
  viewOf(content).setInt32(1, Math.floor(mtime / 1000), true);
  return content;
}

const DOS_FIRST_YEAR = 1980;

/** From the high bits down: the year (7), month (4), day (5), hour (5), minute (6) and half the seconds (5). */
export function parseDosTime(packed: number): number {
  const bits = (shift: number, count: number) => (packed >>> shift) & ((1 << count) - 1);
  const year = DOS_FIRST_YEAR + bits(25, 7);
  return new Date(year, bits(21, 4) - 1, bits(16, 5), bits(11, 5), bits(5, 6), bits(0, 5) * 2).getTime();
}

export function formatDosTime(mtime: number): number {
  const date = new Date(Math.max(mtime, Date.UTC(DOS_FIRST_YEAR, 0)));
  const day = ((date.getUTCFullYear() - DOS_FIRST_YEAR) << 9) | ((date.getUTCMonth() + 1) << 5) | date.getUTCDate();
  const time = (date.getUTCHours() << 11) | (date.getUTCMinutes() << 5) | (date.getUTCSeconds() >> 1);
  return day * 0x10000 + time;
}
