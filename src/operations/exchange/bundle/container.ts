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
import { range } from '../../../foundation/base/collections';
import { FileError, HgError } from '../../../foundation/base/errors';
import { collectBytes } from '../../../foundation/base/reused-buffer';
import { percentDecode, words } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { ByteReader, piecesOf, readString, readUint } from '../../../foundation/codec/byte-reader';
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
  for (let length; (length = readUint(reader, 4));) {
    // A sender interrupts a part only to say why it cannot finish it.
    if (length === INTERRUPTION)
      throw new HgError('REMOTE', `the sender gave up: ${readPart(reader)?.params.message ?? 'no reason given'}`);
    yield* reader.stream(length);
  }
}

function readPart(stream: ByteReader): Part | undefined {
  const length = readUint(stream, 4);
  if (!length) return undefined;
  const reader = readerOf([stream.read(length)]);
  const name = readString(reader, readUint(reader, 1));
  const [id, mandatory, advisory] = [readUint(reader, 4), readUint(reader, 1), readUint(reader, 1)];
  const texts = Array.from(reader.read((mandatory + advisory) * 2), (size) => readString(reader, size));
  const pairs = range(0, mandatory + advisory).map((at) => [texts[at * 2]!, texts[at * 2 + 1]!] as const);
  const pieces = readPayload(stream);
  // Whoever stops reading early must leave the rest to be skipped.
  const payload = { [Symbol.iterator]: () => ({ next: () => pieces.next() }) };
  return {
    ...makePart(
      name,
      Object.fromEntries(pairs),
      payload,
      pairs.slice(0, mandatory).map(([key]) => key),
    ),
    id,
  };
}

function* readParts(reader: ByteReader): Generator<Part> {
  for (let part; (part = readPart(reader));) {
    yield part;
    for (const pieces = part.payload[Symbol.iterator](); !pieces.next().done;);
  }
}

export async function readBundle(pieces: Iterable<Bytes>, name: ByteString): Promise<Bundle> {
  const reader = readerOf(pieces);
  const format = readString(reader, 4) as string;
  if (!format.startsWith('HG')) throw new HgError('ABORT', `${name}: not a Mercurial bundle`);
  if (format !== 'HG10' && format !== 'HG20' && format !== 'HGS1')
    throw new HgError('ABORT', `${name}: unknown bundle version ${format.slice(2)}`);

  let code = format === 'HG20' ? 'UN' : toByteString(reader.peek(2));
  // In version 1 these two letters are also the start of the bzip2 stream.
  if (format !== 'HG20' && code !== 'BZ') reader.skip(2);
  for (const parameter of format === 'HG20' ? words(readString(reader, readUint(reader, 4))) : []) {
    const [key = '', value = ''] = parameter.split('=').map(percentDecode);
    if (key.toLowerCase() === 'compression') code = value;
    else if (/^[^a-z]/.test(key)) throw unknownFeature(`${name}: unknown bundle feature, Stream Parameter - ${key}`);
  }
  const compression = engineNamed(code);
  const content = readerOf(await ENGINES[compression]!.decompress(reader.stream(Infinity)));
  if (format === 'HG20') return { format, compression, parts: readParts(content) };
  if (format === 'HG10')
    return { format, compression, parts: [makePart('CHANGEGROUP', { version: '01' }, content.stream(Infinity))] };

  const [filecount, bytecount] = [String(readUint(content, 8)), String(readUint(content, 8))];
  const requirements = readString(content, readUint(content, 2)).replace(/\0$/, '');
  return {
    format,
    compression,
    parts: [makePart('STREAM1', { filecount, bytecount, requirements }, content.stream(Infinity))],
  };
}

export function unknownFeature(message: ByteString): HgError {
  return new HgError('UNSUPPORTED', message, 'see https://mercurial-scm.org/wiki/BundleFeature for more information');
}

function* writeParts(parts: Part[]): Generator<Bytes> {
  for (const [index, { name, isMandatory, params, required, payload }] of parts.entries()) {
    const keys = [...required, ...Object.keys(params).filter((key) => !required.includes(key))];
    const texts = keys.flatMap((key) => [key, params[key]!]);
    if (texts.some(({ length }) => length > 255))
      throw new HgError('ABORT', `a parameter of ${name} is longer than 255 bytes`);
    const sizes = String.fromCharCode(
      required.length,
      keys.length - required.length,
      ...texts.map(({ length }) => length),
    );
    const header =
      packUint(name.length, 1) + (isMandatory ? name.toUpperCase() : name) + packUint(index) + sizes + texts.join('');
    yield toBytes(packUint(header.length) + header);

    for (const piece of payload) if (piece.length) yield* [toBytes(packUint(piece.length)), piece];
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

export async function openBundleFile({ vfs, cwd }: Host, name: ByteString): Promise<Bundle> {
  const path = localPathOf(name, { vfs, cwd, env: {} });
  if (!vfs.stat(path)) throw new FileError('ENOENT', name);
  return readBundle(piecesOf(openFile(vfs, path)), name);
}
