/** The text formats of the HTTP wire protocol: capabilities, arguments and batches. */
import { type Bytes, concatBytes, NO_BYTES, toBytes } from '../../../foundation/base/bytes';
import { byKey } from '../../../foundation/base/collections';
import { percentDecode, percentEncode, splitLines, splitOnce, words } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';

export type Arguments = Record<string, ByteString>;
export type Call = [command: string, args: Arguments];

export interface WireRequest {
  query: string;
  headers: Record<string, string>;
  body: Bytes | undefined;
}

export const MEDIA_TYPE = 'application/mercurial-0.1';
/** The server's `httpheader` limit counts a header's name and line end too. */
const HEADER_OVERHEAD = 'X-HgArg-000: \r\n'.length;
const BATCH_ESCAPES: Record<string, string> = { ':': ':c', ',': ':o', ';': ':s', '=': ':e' };
const BATCH_UNESCAPES = Object.fromEntries(Object.entries(BATCH_ESCAPES).map(([mark, code]) => [code, mark]));

/** Words of `name` or `name=value`. */
export function parseCapabilities(text: ByteString): Map<string, ByteString> {
  const pairs = words(text).map((word) => splitOnce(word, '='));
  return new Map(pairs.map(([name, value = '']) => [name, value]));
}

/** The value of the `bundle2` capability: percent-encoded lines of `name` or `name=value,value`. */
export function parseBundleCapabilities(encoded: ByteString): Map<string, ByteString[]> {
  const pairs = splitLines(percentDecode(encoded)).map((line) => splitOnce(line, '='));
  return new Map(pairs.map(([name, values]) => [name, values?.split(',') ?? []]));
}

function encodeArguments(args: Arguments): string {
  return Object.entries(args)
    .sort(byKey)
    .map(([name, value]) => `${name}=${percentEncode(value, ' ').replaceAll(' ', '+')}`)
    .join('&');
}

/** The arguments go before the body, in numbered headers or in the query: the first that the server allows. */
export function encodeRequest(
  capabilities: ReadonlyMap<string, ByteString>,
  [command, args]: Call,
  payload?: Bytes,
): WireRequest {
  const encoded = encodeArguments(args);
  const request: WireRequest = { query: `?cmd=${command}`, headers: {}, body: payload };
  const room = parseInt(capabilities.get('httpheader') ?? '') - HEADER_OVERHEAD;
  if (encoded && capabilities.has('httppostargs')) {
    request.headers['x-hgargs-post'] = String(encoded.length);
    request.body = concatBytes([toBytes(encoded), payload ?? NO_BYTES]);
  } else if (room > 0) {
    for (let at = 0; at < encoded.length; at += room)
      request.headers[`x-hgarg-${at / room + 1}`] = encoded.slice(at, at + room);
  } else if (encoded) request.query += `&${encoded}`;
  if (request.body) request.headers['content-type'] = MEDIA_TYPE;
  return request;
}

const escapeForBatch = (text: ByteString) => text.replace(/[:,;=]/g, (mark) => BATCH_ESCAPES[mark]!);

/** `command name=value,name=value`, with semicolons between the calls. */
export function encodeBatch(calls: Call[]): ByteString {
  const encodePair = (pair: ByteString[]) => pair.map(escapeForBatch).join('=');
  return calls.map(([command, args]) => `${command} ${Object.entries(args).map(encodePair).join(',')}`).join(';');
}

export function parseBatchAnswers(text: ByteString): ByteString[] {
  return text.split(';').map((answer) => answer.replace(/:[cose]/g, (code) => BATCH_UNESCAPES[code]!));
}
