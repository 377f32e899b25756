import { NO_BYTES, toBytes, toByteString, toHex } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import {
  percentDecode,
  percentEncode,
  quote,
  splitLines,
  splitOnce,
  trimEnd,
  words,
} from '../../../foundation/base/strings';
import { asNode, type ByteString, type NodeId, NULL_NODE, shortNode } from '../../../foundation/base/types';
import { Ui } from '../../../foundation/ui/ui';
import { DRAFT, PUBLIC } from '../../../repository/names/phases';
import { isEvolutionEnabled } from '../../../repository/obsolescence/obsolescence';
import { isSupported } from '../../../repository/store/requirements';
import { CHANGEGROUP_VERSIONS } from '../bundle/changegroup';
import { makePart, type Part, payloadOf, readBundle, readerOf, writeBundle } from '../bundle/container';
import { bookmarksPart, packNodes, parseKeys, phaseHeadsPart } from '../bundle/parts';
import { showRemoteOutput } from '../receiver';
import { readLine } from '../stream';
import { HttpWire } from './http-wire';
import { ChangesetsRefused, type Delivery, type KeySetting, type Peer, racedError, type Wish } from './peer';
import { type Arguments, parseBundleCapabilities } from './wire-encoding';

function ownCapabilities({ config }: Ui): ByteString {
  const markers = isEvolutionEnabled(config, 'exchange') ? ['obsmarkers=V0,V1'] : [];
  const errors = 'error=abort,unsupportedcontent,pushraced,pushkey';
  return ['HG20', 'changegroup=01,02,03', errors, ...markers, 'stream=v2'].join('\n');
}

/** Sent in place of the expected heads, so that the server does not compare them. */
const FORCED = toHex(toBytes('force'));
/** How much of an unexpected answer an error shows. */
const LONGEST_QUOTED = 200;
const STREAM_REFUSALS: Record<string, string> = {
  1: 'operation forbidden by server',
  2: 'locking the remote repository failed',
};

/** A server that speaks the wire protocol, such as `hg serve`. */
export class HttpPeer implements Peer {
  readonly isWritable = true;
  readonly lacksBundle2: boolean;
  readonly prefersStream: boolean;
  /** What the server can do in a bundle of version 2. Undefined if it knows only version 1. */
  private readonly bundle2: Map<string, string[]> | undefined;

  constructor(
    private readonly ui: Ui,
    readonly url: ByteString,
    private readonly wire: HttpWire,
  ) {
    const lacking = ['known', 'getbundle', 'lookup'].find((name) => wire.capability(name) === undefined);
    if (lacking)
      throw new HgError(
        'UNSUPPORTED',
        `${url} does not support the '${lacking}' capability`,
        'Mercurial 1.9 or later is needed there',
      );
    const lines = wire.capability('bundle2');
    this.bundle2 = lines === undefined ? undefined : parseBundleCapabilities(lines);
    this.lacksBundle2 = !this.bundle2;
    this.prefersStream = wire.capability('stream-preferred') !== undefined;
  }

  lacks(capability: string): boolean {
    return this.wire.capability(capability) === undefined;
  }

  private nodesIn(text: ByteString): NodeId[] {
    if (!words(text).every((word) => /^[\da-f]{40}$/.test(word)))
      throw new HgError('REMOTE', `unexpected response: ${quote(text.slice(0, LONGEST_QUOTED))}`);
    return words(text).map(asNode);
  }

  async survey(nodes: NodeId[]): Promise<[heads: NodeId[], known: boolean[]]> {
    const [heads = '', known = ''] = await this.wire.batch([
      ['heads', {}],
      ['known', { nodes: nodes.join(' ') }],
    ]);
    return [this.nodesIn(heads), nodes.map((_, at) => known[at] === '1')];
  }

  async lookup(name: ByteString): Promise<NodeId> {
    const [isFound, answer = ''] = splitOnce(
      trimEnd(await this.wire.call('lookup', { key: this.ui.encoding.fromLocal(name) })),
      ' ',
    );
    if (isFound !== '1') throw new HgError('ABORT', answer);
    return this.nodesIn(answer)[0]!;
  }

  async branchHeads(): Promise<Map<ByteString, NodeId[]>> {
    const rows = splitLines(await this.wire.call('branchmap')).map((line) => splitOnce(line, ' '));
    return new Map(
      rows.map(([name, nodes = '']) => [this.ui.encoding.toLocal(percentDecode(name)), this.nodesIn(nodes)]),
    );
  }

  async keys(namespace: ByteString): Promise<Map<ByteString, ByteString>> {
    // A server that knows nothing of phases publishes all that it has.
    if (this.wire.capability('pushkey') === undefined)
      return new Map(namespace === 'phases' ? [['publishing', 'True']] : []);
    return parseKeys(this.ui.encoding.toLocal(await this.wire.call('listkeys', { namespace })));
  }

  private async getBundle2(args: Arguments): Promise<Iterable<Part>> {
    const bundlecaps = `HG20,bundle2=${percentEncode(ownCapabilities(this.ui))}`;
    const pieces = await this.wire.stream('getbundle', { ...args, bundlecaps }, true);
    const { parts } = await readBundle(pieces, this.url);
    return parts;
  }

  async fetch({ heads, common, markers }: Wish): Promise<Iterable<Part>> {
    const { wire, bundle2 } = this;
    const args = { heads: heads.join(' '), common: common.join(' ') };
    if (!bundle2)
      return heads.every((node) => common.includes(node))
        ? []
        : [makePart('CHANGEGROUP', { version: '01' }, await wire.stream('getbundle', args, true))];
    const extra: Arguments = markers && bundle2.has('obsmarkers') ? { obsmarkers: '1' } : {};
    return this.getBundle2({ ...args, ...extra, cg: '1' });
  }

  async stream(): Promise<Iterable<Part> | undefined> {
    const { ui, wire } = this;
    const requirements =
      wire.capability('streamreqs') ?? (wire.capability('stream') === undefined ? undefined : 'revlogv1');
    const unsupported = requirements?.split(',').filter((name) => !isSupported(name));
    if (!unsupported) ui.warn('warning: stream clone requested but server has them disabled\n');
    else if (unsupported.length)
      ui.warn(`warning: stream clone requested but client is missing requirements: ${unsupported.join(', ')}\n`);
    if (!unsupported || unsupported.length) return undefined;

    ui.status('streaming all changes\n');
    if (this.bundle2?.get('stream')?.includes('v2'))
      return this.getBundle2({ cg: '0', stream: '1', common: NULL_NODE });
    const reader = readerOf(await wire.stream('stream_out', {}, false));
    const status = readLine(reader);
    if (status !== '0') throw new HgError('REMOTE', STREAM_REFUSALS[status] ?? 'the server sent an unknown error code');
    const [filecount = '', bytecount = ''] = words(readLine(reader));
    return [makePart('STREAM1', { filecount, bytecount, requirements: requirements! }, reader.stream(Infinity))];
  }

  async cloneBundles(): Promise<ByteString> {
    return this.wire.capability('clonebundles') === undefined ? '' : this.wire.call('clonebundles');
  }

  /** The first line of an answer is the result, and the rest is the server's output. */
  private resultOf(answer: ByteString): number {
    const [result, output = ''] = splitOnce(answer, '\n');
    if (!/^-?\d+$/.test(result))
      throw new HgError('REMOTE', `push failed (unexpected response): ${quote(answer.slice(0, LONGEST_QUOTED))}`);
    showRemoteOutput(this.ui, output);
    return Number(result);
  }

  private keyArguments(setting: KeySetting): Arguments {
    return { ...setting, key: this.ui.encoding.fromLocal(setting.key) };
  }

  async setKey(setting: KeySetting): Promise<boolean> {
    return !!this.resultOf(await this.wire.call('pushkey', this.keyArguments(setting), NO_BYTES));
  }

  private keyPart(type: string, setting: KeySetting): Part {
    return makePart(type, this.keyArguments(setting), [], Object.keys(setting));
  }

  private phaseKeys({ published }: Delivery): KeySetting[] {
    return published.map((key) => ({ namespace: 'phases', key, old: String(DRAFT), new: String(PUBLIC) }));
  }

  private bookmarkKeys({ bookmarks }: Delivery): KeySetting[] {
    return bookmarks.map((change) => ({ namespace: 'bookmarks', ...change }));
  }

  private phaseParts(delivery: Delivery): Part[] {
    const { published } = delivery;
    if (published.length && this.bundle2!.get('phases')?.includes('heads'))
      return [phaseHeadsPart(published.map((node) => [PUBLIC, node]))];
    // A lower-case part name is advisory: a phase that cannot be moved does not fail the push.
    return this.phaseKeys(delivery).map((setting) => this.keyPart('pushkey', setting));
  }

  /** The parts that check where the bookmarks stand, and those that move them. */
  private bookmarkParts(delivery: Delivery): [checks: Part[], moves: Part[]] {
    const { bookmarks } = delivery;
    if (!bookmarks.length || !this.bundle2!.has('bookmarks'))
      return [[], this.bookmarkKeys(delivery).map((setting) => this.keyPart('PUSHKEY', setting))];
    const partFor = (type: string, side: 'old' | 'new') =>
      bookmarksPart(
        type,
        bookmarks.map((change) => [this.ui.encoding.fromLocal(change.key), change[side]]),
      );
    return [[partFor('CHECK:BOOKMARKS', 'old')], [partFor('BOOKMARKS', 'new')]];
  }

  /** For a server without bundle2: one request for the changesets, and one for each phase and bookmark. */
  private async deliverInSteps(delivery: Delivery): Promise<ByteString[]> {
    const { wire, ui } = this;
    if (delivery.changegroup) {
      const compression = wire.capability('unbundle')!.includes('HG10GZ') ? 'gzip' : 'none';
      const bundle = await writeBundle({ format: 'HG10', compression, parts: [delivery.changegroup('01')] });
      if (!this.resultOf(await wire.call('unbundle', { heads: delivery.expectedHeads?.join(' ') ?? FORCED }, bundle)))
        throw new ChangesetsRefused();
    }
    for (const setting of this.phaseKeys(delivery))
      if (!(await this.setKey(setting))) ui.warn(`updating ${shortNode(setting.key)} to public failed!\n`);
    const refused: ByteString[] = [];
    for (const setting of this.bookmarkKeys(delivery)) if (!(await this.setKey(setting))) refused.push(setting.key);
    return refused;
  }

  private takeReply(part: Part): void {
    const { name, params } = part;
    if (name === 'output') showRemoteOutput(this.ui, toByteString(payloadOf(part)));
    else if (name === 'error:pushraced') throw racedError();
    else if (name === 'error:pushkey') throw new HgError('REMOTE', `updating bookmark ${params.key} failed`);
    else if (name === 'error:unsupportedcontent') throw new HgError('REMOTE', `missing support for ${params.parttype}`);
    else if (name === 'error:abort') {
      this.ui.error(`remote: ${params.message}\n${params.hint ? `remote: (${params.hint})\n` : ''}`);
      throw new HgError('REMOTE', 'push failed on remote');
    }
  }

  async deliver(delivery: Delivery): Promise<ByteString[]> {
    const { wire, bundle2 } = this;
    const { changegroup, expectedHeads, markers, variables } = delivery;
    if (wire.capability('unbundle') === undefined) throw new HgError('ABORT', 'destination does not support push');
    if (!bundle2) return this.deliverInSteps(delivery);

    const version = CHANGEGROUP_VERSIONS.findLast((one) => bundle2.get('changegroup')?.includes(one)) ?? '01';
    const [bookmarkChecks, bookmarkMoves] = this.bookmarkParts(delivery);
    const parts = [
      makePart('REPLYCAPS', {}, ownCapabilities(this.ui)),
      ...(Object.keys(variables).length ? [makePart('pushvars', variables)] : []),
      ...bookmarkChecks,
      ...(expectedHeads ? [makePart('CHECK:HEADS', {}, packNodes(expectedHeads))] : []),
      ...(changegroup ? [changegroup(version)] : []),
      ...this.phaseParts(delivery),
      ...(bundle2.has('obsmarkers') ? markers : []),
      ...bookmarkMoves,
    ];
    const bundle = await writeBundle({ format: 'HG20', compression: 'gzip', parts });
    const reply = await readBundle(await wire.stream('unbundle', { heads: FORCED }, false, bundle), this.url);
    for (const part of reply.parts) this.takeReply(part);
    return [];
  }
}
