/**
 * `HG10`, two letters for the compression, and a changegroup of version 01.
 *
 * `HG20`, the length (u32) and text of its parameters, and then, compressed, parts until a header of length 0. A part's
 * header has the length (1) and text of its name, an id (4), the counts of mandatory and advisory parameters (1 each), the
 * lengths of their keys and values (1 each), and their text. Its payload is chunks after their lengths (4), until length 0.
 * Length -1 puts another part in between. A name with a capital must be understood.
 *
 * `HGS1UN`, the counts of files and bytes (8 each), the length (2) and text of the requirements, and a store's files.
 */
import { type Bytes, concatBytes, packUint, toBytes, toByteString } from '../../../foundation/base/bytes';
import { FileError, HgError } from '../../../foundation/base/errors';
import { collectBytes } from '../../../foundation/base/reused-buffer';
import { percentDecode, words } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { ByteReader, piecesOf, readPairs, readString, readUint } from '../../../foundation/codec/byte-reader';
import { localPathOf } from '../../../foundation/config/paths';
import type { Host } from '../../../foundation/ui/host';
import { openFile } from '../../../foundation/vfs/vfs';
import { engineNamed, ENGINES } from './compression';

export interface Part {
  /** In lower case. */
  name: string;
  isMandatory: boolean;
  id?: number;
  params: Record<string, ByteString>;
  /** The parameters that must be understood. */
  required: string[];
  /** A piece may be overwritten by the next. */
  payload: Iterable<Bytes>;
}

/** The older formats come as one part, so that readers need no cases for them. */
export interface Bundle {
  format: 'HG10' | 'HG20' | 'HGS1';
  compression: string;
  parts: Iterable<Part>;
}

const INTERRUPTION = 0xffffffff;
const LONGEST_PARAMETER = 255;

export function readerOf(pieces: Iterable<Bytes>): ByteReader {
  return new ByteReader(
    pieces,
    (got, wanted) => new HgError('ABORT', `stream ended unexpectedly (got ${got} bytes, expected ${wanted})`),
  );
}

export function makePart(
  name: string,
  params: Part['params'] = {},
  payload: Iterable<Bytes> | ByteString = [],
  required: string[] = [],
): Part {
  return {
    name: name.toLowerCase(),
    isMandatory: /[A-Z]/.test(name),
    params,
    required,
    payload: typeof payload === 'string' ? [toBytes(payload)] : payload,
  };
}

export function payloadOf({ payload }: Part): Bytes {
  return collectBytes(payload);
}

function* readPayload(reader: ByteReader): Generator<Bytes> {
  for (let length = readUint(reader, 4); length; length = readUint(reader, 4)) {
    // A sender interrupts a part only to say why it cannot finish it.
    if (length === INTERRUPTION)
      throw new HgError('REMOTE', `the sender gave up: ${readPart(reader)?.params.message ?? 'no reason given'}`);
    yield* reader.stream(length);
  }
}

function parsePartHeader(header: Bytes) {
  const reader = readerOf([header]);
  const name = readString(reader, readUint(reader, 1));
  const id = readUint(reader, 4);
  const mandatoryCount = readUint(reader, 1);
  const advisoryCount = readUint(reader, 1);
  const pairs = readPairs(reader, mandatoryCount + advisoryCount);
  const required = pairs.slice(0, mandatoryCount).map(([key]) => key);
  return { name, id, params: Object.fromEntries(pairs), required };
}

function readPart(stream: ByteReader): Part | undefined {
  const headerSize = readUint(stream, 4);
  if (!headerSize) return undefined;
  const { name, id, params, required } = parsePartHeader(stream.read(headerSize));
  const pieces = readPayload(stream);
  // This iterator has no `return`, so a loop that ends early leaves the generator open for `readParts` to skip the rest.
  const payload = { [Symbol.iterator]: () => ({ next: () => pieces.next() }) };
  return { ...makePart(name, params, payload, required), id };
}

function* readParts(reader: ByteReader): Generator<Part> {
  for (let part = readPart(reader); part; part = readPart(reader)) {
    yield part;
    const unread = part.payload[Symbol.iterator]();
    while (!unread.next().done);
  }
}

function readFormat(reader: ByteReader, name: ByteString): Bundle['format'] {
  const format = readString(reader, 4) as string;
  if (format === 'HG10' || format === 'HG20' || format === 'HGS1') return format;
  const complaint = format.startsWith('HG') ? `unknown bundle version ${format.slice(2)}` : 'not a Mercurial bundle';
  throw new HgError('ABORT', `${name}: ${complaint}`);
}

/** The two letters after `HG10` or `HGS1`. */
function readCompressionCode(reader: ByteReader): string {
  const code = toByteString(reader.peek(2));
  // `BZ` is also the start of the bzip2 stream.
  if (code !== 'BZ') reader.skip(2);
  return code;
}

/** Reads the parameters after `HG20`. Only the compression is known, and a key with a capital must be understood. */
function readCompressionParameter(reader: ByteReader, name: ByteString): string {
  let code = ENGINES.none!.code;
  for (const parameter of words(readString(reader, readUint(reader, 4)))) {
    const [key = '', value = ''] = parameter.split('=').map(percentDecode);
    if (key.toLowerCase() === 'compression') code = value;
    else if (/^[^a-z]/.test(key)) throw unknownFeature(`${name}: unknown bundle feature, Stream Parameter - ${key}`);
  }
  return code;
}

function readStreamClone(content: ByteReader): Part {
  const filecount = String(readUint(content, 8));
  const bytecount = String(readUint(content, 8));
  const requirements = readString(content, readUint(content, 2)).replace(/\0$/, '');
  return makePart('STREAM1', { filecount, bytecount, requirements }, content.stream(Infinity));
}

function partsOf(format: Bundle['format'], content: ByteReader): Iterable<Part> {
  if (format === 'HG20') return readParts(content);
  if (format === 'HGS1') return [readStreamClone(content)];
  return [makePart('CHANGEGROUP', { version: '01' }, content.stream(Infinity))];
}

export async function readBundle(pieces: Iterable<Bytes>, name: ByteString): Promise<Bundle> {
  const reader = readerOf(pieces);
  const format = readFormat(reader, name);
  const code = format === 'HG20' ? readCompressionParameter(reader, name) : readCompressionCode(reader);
  const compression = engineNamed(code);
  const content = readerOf(await ENGINES[compression]!.decompress(reader.stream(Infinity)));
  return { format, compression, parts: partsOf(format, content) };
}

export function unknownFeature(message: ByteString): HgError {
  return new HgError('UNSUPPORTED', message, 'see https://mercurial-scm.org/wiki/BundleFeature for more information');
}

function formatPartHeader({ name, isMandatory, params, required }: Part, id: number): ByteString {
  const advisory = Object.keys(params).filter((key) => !required.includes(key));
  const texts = [...required, ...advisory].flatMap((key) => [key, params[key]!]);
  const lengths = texts.map(({ length }) => length);
  if (lengths.some((length) => length > LONGEST_PARAMETER))
    throw new HgError('ABORT', `a parameter of ${name} is longer than ${LONGEST_PARAMETER} bytes`);
  const sizes = String.fromCharCode(required.length, advisory.length, ...lengths);
  return packUint(name.length, 1) + (isMandatory ? name.toUpperCase() : name) + packUint(id) + sizes + texts.join('');
}

function* writeParts(parts: Part[]): Generator<Bytes> {
  for (const [id, part] of parts.entries()) {
    const header = formatPartHeader(part, id);
    yield toBytes(packUint(header.length) + header);
    for (const piece of part.payload) if (piece.length) yield* [toBytes(packUint(piece.length)), piece];
    yield toBytes(packUint(0));
  }
  yield toBytes(packUint(0));
}

/** Version 1 holds only the first part, which is the changegroup. */
export async function writeBundle({ format, compression, parts }: Bundle, level?: number): Promise<Bytes> {
  const engine = ENGINES[compression]!;
  const all = [...parts];
  const content = await engine.compress(format === 'HG20' ? writeParts(all) : all[0]!.payload, level);
  const parameters = compression === 'none' ? '' : `Compression=${engine.code}`;
  const header = format === 'HG20' ? packUint(parameters.length) + parameters : engine.code.replace('BZ', '');
  return concatBytes([toBytes(format + header), ...content]);
}

export async function openBundleFile({ vfs, cwd }: Host, name: ByteString, shownAs = name): Promise<Bundle> {
  const path = localPathOf(name, { vfs, cwd, env: {} });
  if (!vfs.stat(path)) throw new FileError('ENOENT', name);
  if (vfs.stat(path)!.kind === 'directory') throw new FileError('EISDIR', name);
  return readBundle(piecesOf(openFile(vfs, path)), shownAs);
}
