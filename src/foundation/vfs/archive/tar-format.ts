/**
 * A tar file is 512-byte headers, each followed by its content padded to 512. GNU and pax records are entries that give
 * the next entry a longer name or a larger size. Libraries decode names as UTF-8, which loses legacy bytes.
 */
import { type Bytes, toByteString } from '../../base/bytes';
import { splitOnce } from '../../base/strings';
import type { ByteString } from '../../base/types';

export const TAR_BLOCK = 512;

export interface TarField {
  start: number;
  length: number;
}

/** Texts end at a NUL, if they are shorter than their field. Numbers are octal. */
export const FIELDS = {
  name: { start: 0, length: 100 },
  mode: { start: 100, length: 8 },
  user: { start: 108, length: 8 },
  group: { start: 116, length: 8 },
  size: { start: 124, length: 12 },
  seconds: { start: 136, length: 12 },
  checksum: { start: 148, length: 8 },
  type: { start: 156, length: 1 },
  target: { start: 157, length: 100 },
  magic: { start: 257, length: 6 },
  version: { start: 263, length: 2 },
  /** The folders before `name`. GNU tar has other data here, and another magic. */
  prefix: { start: 345, length: 155 },
};

export const TAR_MAGIC = 'ustar';

export const TYPES = {
  file: '0',
  hardlink: '1',
  symlink: '2',
  directory: '5',
  contiguousFile: '7',
  sparseFile: 'S',
  longName: 'L',
  longTarget: 'K',
  pax: 'x',
  solarisPax: 'X',
  globalPax: 'g',
};

/** In a number's first byte, this says that the other bytes are the number, big-endian. */
const BINARY_NUMBER = 0x80;
const SPACE = 0x20;

export function readText(header: Bytes, { start, length }: TarField): ByteString {
  return splitOnce(toByteString(header.subarray(start, start + length)), '\0')[0];
}

export function readNumber(header: Bytes, field: TarField): number {
  const { start, length } = field;
  if (header[start]! < BINARY_NUMBER) return parseInt(readText(header, field), 8) || 0;
  return header.subarray(start + 1, start + length).reduce((value, byte) => value * 256 + byte, 0);
}

/** The sum of a header's bytes, with its checksum field taken as spaces. */
export function tarChecksum(header: Bytes): number {
  const { start, length } = FIELDS.checksum;
  return header.reduce((sum, byte, at) => sum + (at >= start && at < start + length ? SPACE : byte), 0);
}

export function isTarHeader(header: Bytes): boolean {
  return header.length === TAR_BLOCK && readNumber(header, FIELDS.checksum) === tarChecksum(header);
}

export function paddingSize(size: number, unit = TAR_BLOCK): number {
  return (unit - (size % unit)) % unit;
}
