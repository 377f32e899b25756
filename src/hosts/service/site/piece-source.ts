/** Fetches a site's pieces, and checks each against its name. */
import { type Bytes, fromText } from '../../../foundation/base/bytes';
import { getOrAdd, RecentCache } from '../../../foundation/base/collections';
import { HgError, messageOf } from '../../../foundation/base/errors';
import { loadKernels } from '../../../foundation/kernel/instance';
import { OfflineCopy } from '../../../foundation/vfs/static/offline-copy';
import { badPiece, hashOfPiece, pathOfPiece } from '../../../foundation/vfs/static/piece-names';
import type { PieceRef } from './format';
import { hashesIn, joinParts, streamInPiece } from './frames';
import type { Reading } from './table';

const TIMEOUT_MS = 120_000;
const MOST_RECENT_BYTES = 64 << 20;
/** Some hosts answer 403 for a file that they lack. */
const MISSING = [403, 404, 410];

/** Undefined if the stream is damaged. */
async function inflate(stream: Bytes): Promise<Bytes | undefined> {
  const inflating = new Response(stream).body!.pipeThrough(new DecompressionStream('deflate'));
  const [outcome] = await Promise.allSettled([new Response(inflating).arrayBuffer()]);
  return outcome.status === 'fulfilled' ? new Uint8Array(outcome.value) : undefined;
}

async function download(url: string): Promise<Bytes> {
  const failure = (cause: string) =>
    new HgError('NETWORK', fromText(`cannot fetch ${url}: ${cause}`), 'check the connection, and try again');
  const fail = (error: unknown) => Promise.reject(failure(messageOf(error)));
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) }).catch(fail);
  if (MISSING.includes(response.status)) throw badPiece(url);
  if (!response.ok) throw failure(`the server answered ${response.status}`);
  return new Uint8Array(await response.arrayBuffer().catch(fail));
}

export class PieceSource {
  readonly offline = new OfflineCopy();
  readonly recent = new RecentCache<PieceRef, Bytes>(MOST_RECENT_BYTES, ({ length }) => length);
  private readonly underWay = new Map<PieceRef, Promise<Bytes>>();

  constructor(readonly base: string) {}

  urlOf(hash: string): string {
    return this.base + pathOfPiece(hash);
  }

  /** A piece's file and its content. */
  async fetchPiece(hash: string): Promise<{ file: Bytes; content: Bytes }> {
    const url = this.urlOf(hash);
    const kept = await this.offline.find(url);
    const file = kept ? new Uint8Array(await kept.arrayBuffer()) : await download(url);
    const stream = streamInPiece(file);
    const [content] = await Promise.all([stream && inflate(stream), loadKernels()]);
    if (!content || hashOfPiece(content) !== hash) throw badPiece(url);
    if (!kept) void this.offline.keep(url, new Response(file));
    return { file, content };
  }

  private async load(ref: PieceRef): Promise<Bytes> {
    try {
      const parts = await Promise.all(hashesIn(ref).map((hash) => this.fetchPiece(hash)));
      return this.recent.set(ref, joinParts(parts.map(({ content }) => content)));
    } finally {
      this.underWay.delete(ref);
    }
  }

  async get(ref: PieceRef): Promise<Bytes> {
    return this.recent.get(ref) ?? getOrAdd(this.underWay, ref, () => this.load(ref));
  }

  async read<Result>(reading: Reading<Result>): Promise<Result> {
    let step = reading.next();
    while (!step.done) step = reading.next(await Promise.all(step.value.map((ref) => this.get(ref))));
    return step.value;
  }
}
