/** Commands of the HTTP wire protocol: how arguments travel, and how answers are framed. */
import { type Bytes, concatBytes, fromText, NO_BYTES, toBytes } from '../../../foundation/base/bytes';
import { byKey } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { percentEncode, quote, splitOnce, trimEnd, words } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { piecesOf, readString, readUint } from '../../../foundation/codec/byte-reader';
import { Ui } from '../../../foundation/ui/ui';
import { ENGINES } from '../bundle/compression';
import { readerOf } from '../bundle/container';
import { type Download, HttpClient, textOfBody } from './http-client';

export type Arguments = Record<string, ByteString>;

const MEDIA_TYPE = 'application/mercurial-0.1';
const WIRE_ENGINES: Record<string, string> = { zstd: 'zstd', zlib: 'gzip', none: 'none', bzip2: 'bzip2' };
const BATCH_ESCAPES: Record<string, string> = { ':': ':c', ',': ':o', ';': ':s', '=': ':e' };

export class HttpWire {
  private capabilities = new Map<string, ByteString>();

  private constructor(private readonly client: HttpClient) {}

  static async connect(ui: Ui, url: ByteString): Promise<HttpWire> {
    const wire = new HttpWire(new HttpClient(ui, url));
    const response = await wire.send('capabilities', {});
    if (response.movedTo) {
      wire.client.moveTo(fromText(response.movedTo.split('?')[0]!));
      if (!ui.isQuiet) ui.warn(`real URL is ${wire.client.url}\n`);
    }
    wire.capabilities = new Map(
      words(textOfBody(response)).map((word) => [splitOnce(word, '=')[0], splitOnce(word, '=')[1] ?? '']),
    );
    return wire;
  }

  /** Its value, which may be empty; undefined if the server lacks it. */
  capability(name: string): ByteString | undefined {
    return this.capabilities.get(name);
  }

  private async send(
    command: string,
    args: Arguments,
    payload?: Bytes,
    extra: Record<string, string> = {},
  ): Promise<Download> {
    const encoded = Object.entries(args)
      .sort(byKey)
      .map(([name, value]) => `${name}=${percentEncode(value, ' ').replaceAll(' ', '+')}`)
      .join('&');
    const headers = { ...extra };
    const room = parseInt(this.capability('httpheader') ?? '') - 'X-HgArg-000: \r\n'.length;
    let [query, body] = [`?cmd=${command}`, payload];
    if (encoded && this.capabilities.has('httppostargs')) {
      headers['x-hgargs-post'] = String(encoded.length);
      body = concatBytes([toBytes(encoded), payload ?? NO_BYTES]);
    } else if (room > 0)
      for (let at = 0; at < encoded.length; at += room)
        headers[`x-hgarg-${at / room + 1}`] = encoded.slice(at, at + room);
    else if (encoded) query += `&${encoded}`;
    if (body) headers['content-type'] = MEDIA_TYPE;

    const response = await this.client.request(query, headers, body);
    const type = response.headers['content-type'] ?? 'no content-type';
    if (response.status === 404)
      throw new HgError('NO_REPOSITORY', `HTTP Error 404: ${fromText(response.statusText) || 'Not Found'}`);
    if (type.startsWith('application/hg-error'))
      throw new HgError('REMOTE', `remote error:\n${trimEnd(textOfBody(response))}`);
    if (type.startsWith('application/mercurial-0.')) return response;
    throw new HgError(
      'NO_REPOSITORY',
      `'${this.client.url}' does not appear to be an hg repository: it answered with ${fromText(type)}`,
    );
  }

  async call(command: string, args: Arguments = {}, payload?: Bytes): Promise<ByteString> {
    return textOfBody(await this.send(command, args, payload));
  }

  /** In one request, if the server can. */
  async batch(calls: [command: string, args: Arguments][]): Promise<ByteString[]> {
    if (calls.length === 1 || !this.capabilities.has('batch'))
      return Promise.all(calls.map(([command, args]) => this.call(command, args)));
    const escape = (text: ByteString) => text.replace(/[:,;=]/g, (mark) => BATCH_ESCAPES[mark]!);
    const unescape = (text: ByteString) =>
      text.replace(/:[cose]/g, (code) => Object.keys(BATCH_ESCAPES).find((mark) => BATCH_ESCAPES[mark] === code)!);
    const cmds = calls.map(
      ([command, args]) =>
        `${command} ${Object.entries(args)
          .map((pair) => pair.map(escape).join('='))
          .join(',')}`,
    );
    return (await this.call('batch', { cmds: cmds.join(';') })).split(';').map(unescape);
  }

  /** For long answers. In media type 0.2 they name their compression; in 0.1 the command decides whether there is any. */
  async stream(command: string, args: Arguments, isCompressed: boolean, payload?: Bytes): Promise<Iterable<Bytes>> {
    const negotiates = this.capability('httpmediatype')?.includes('0.2tx');
    const response = await this.send(
      command,
      args,
      payload,
      negotiates ? { 'x-hgproto-1': '0.1 0.2 comp=zstd,zlib,none,bzip2' } : {},
    );
    const reader = readerOf(piecesOf(response.body));
    const name = response.headers['content-type']!.startsWith(MEDIA_TYPE)
      ? isCompressed
        ? 'zlib'
        : 'none'
      : readString(reader, readUint(reader, 1));
    if (!Object.hasOwn(WIRE_ENGINES, name))
      throw new HgError('REMOTE', `the server used the unknown compression ${quote(name)}`);
    return ENGINES[WIRE_ENGINES[name]!]!.decompress(reader.stream(Infinity));
  }
}
