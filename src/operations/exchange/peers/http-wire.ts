/** Sends commands of the HTTP wire protocol, and unwraps their answers. */
import { type Bytes, fromText } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { quote, trimEnd } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { piecesOf, readString, readUint } from '../../../foundation/codec/byte-reader';
import { Ui } from '../../../foundation/ui/ui';
import { ENGINES } from '../bundle/compression';
import { readerOf } from '../bundle/container';
import { type Download, HttpClient, textOfBody } from './http-client';
import {
  type Arguments,
  type Call,
  encodeBatch,
  encodeRequest,
  MEDIA_TYPE,
  parseBatchAnswers,
  parseCapabilities,
} from './wire-encoding';

/** The bundle engine for each name of a compression on the wire. */
const WIRE_ENGINES: Record<string, string> = { zstd: 'zstd', zlib: 'gzip', none: 'none', bzip2: 'bzip2' };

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
    wire.capabilities = parseCapabilities(textOfBody(response));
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
    const { query, headers, body } = encodeRequest(this.capabilities, [command, args], payload);
    const response = await this.client.request(query, { ...extra, ...headers }, body);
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
  async batch(calls: Call[]): Promise<ByteString[]> {
    if (calls.length === 1 || !this.capabilities.has('batch'))
      return Promise.all(calls.map(([command, args]) => this.call(command, args)));
    return parseBatchAnswers(await this.call('batch', { cmds: encodeBatch(calls) }));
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
    const namesCompression = !response.headers['content-type']!.startsWith(MEDIA_TYPE);
    const implied = isCompressed ? 'zlib' : 'none';
    const name = namesCompression ? readString(reader, readUint(reader, 1)) : implied;
    if (!Object.hasOwn(WIRE_ENGINES, name))
      throw new HgError('REMOTE', `the server used the unknown compression ${quote(name)}`);
    return ENGINES[WIRE_ENGINES[name]!]!.decompress(reader.stream(Infinity));
  }
}
