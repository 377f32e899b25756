/** The bytes of pieces, and of the records in them. */
import { type Bytes, concatBytes, startsWithBytes, toBytes } from '../../../foundation/base/bytes';
import { HASH_DIGITS } from '../../../foundation/vfs/static/piece-names';
import type { PieceRef } from './format';

/** A piece's file is this mark and a zlib stream. The zero byte keeps Git from changing the file's line ends. */
const PIECE_MARK = 'hgw\0';
const NEWLINE = 10;

export const markPiece = (stream: Uint8Array): Bytes => concatBytes([toBytes(PIECE_MARK), stream]);

/** Undefined for a file that is no piece, such as a host's page for missing files. */
export function streamInPiece(file: Bytes): Bytes | undefined {
  return startsWithBytes(file, PIECE_MARK) ? file.subarray(PIECE_MARK.length) : undefined;
}

export function hashesIn(ref: PieceRef): string[] {
  return Array.from({ length: ref.length / HASH_DIGITS }, (_, at) =>
    ref.slice(at * HASH_DIGITS, (at + 1) * HASH_DIGITS),
  );
}

export const joinParts = (parts: Bytes[]): Bytes => (parts.length === 1 ? parts[0]! : concatBytes(parts));

const encoder = new TextEncoder();
const decoder = new TextDecoder();

export const toJson = (value: unknown): Bytes => encoder.encode(JSON.stringify(value));
export const fromJson = <Value>(bytes: Bytes): Value => JSON.parse(decoder.decode(bytes)) as Value;

export interface Frame<Label> {
  label: Label;
  parts: Bytes[];
}

/** A line of JSON with the label and the parts' lengths, then the parts. */
export function formatFrame({ label, parts }: Frame<unknown>): Bytes {
  return concatBytes([toJson([label, parts.map(({ length }) => length)]), Uint8Array.of(NEWLINE), ...parts]);
}

export function parseFrame<Label>(bytes: Bytes): Frame<Label> {
  let at = bytes.indexOf(NEWLINE) + 1;
  const [label, lengths] = fromJson<[Label, number[]]>(bytes.subarray(0, at));
  const parts = lengths.map((length) => {
    at += length;
    return bytes.subarray(at - length, at);
  });
  return { label, parts };
}
