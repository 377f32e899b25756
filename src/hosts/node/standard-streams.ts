import { type Bytes, concatBytes, fromText, NO_BYTES, toByteString } from '../../foundation/base/bytes';
import { Interrupted } from '../../foundation/base/errors';
import type { ByteString } from '../../foundation/base/types';
import type { OutputStream } from '../../foundation/ui/host';
import type { MainThread } from './main-thread';
import { asFileError, codeOf } from './system-errors';
import fs from 'node:fs';
import tty from 'node:tty';

const STDIN = 0;
const DESCRIPTORS = { stdout: 1, stderr: 2 };
const NEWLINE = 10;
const RETRY_MS = 2;

/** Undefined if a descriptor that another program made non-blocking is full. */
function tryToWrite(descriptor: number, data: Uint8Array, offset: number): number | undefined {
  try {
    return fs.writeSync(descriptor, data, offset);
  } catch (error) {
    if (codeOf(error) === 'EAGAIN') return undefined;
    throw error;
  }
}

export class StandardStreams {
  readonly isInteractive = tty.isatty(STDIN);
  readonly hasErrorTerminal = tty.isatty(DESCRIPTORS.stderr);
  private readonly broken = new Set<OutputStream>();
  private unread: Uint8Array = NO_BYTES;

  constructor(private readonly main: MainThread) {}

  get hasLostOutput(): boolean {
    return this.broken.size > 0;
  }

  /** As in `hg`, lost output stops the command. Lost warnings only fail it at its end. */
  write(stream: OutputStream, data: Uint8Array): void {
    const { interruptions } = this.main;
    try {
      for (let done = 0; done < data.length && !this.broken.has(stream);)
        done += interruptions.waitFor(() => tryToWrite(DESCRIPTORS[stream], data, done), RETRY_MS);
    } catch (error) {
      const code = codeOf(error);
      if (!(error instanceof Error && 'syscall' in error)) throw error;
      this.broken.add(stream);
      // A reader that has seen enough, such as `head`, needs no message.
      const isClosed = code === 'EPIPE' || code === 'ECONNRESET';
      if (stream === 'stdout')
        interruptions.noteOutputFailure(isClosed ? new Interrupted('') : (asFileError(error, undefined) as Error));
      interruptions.check();
    }
  }

  /** Up to the first piece that `isLast` accepts, or to the end. */
  private readPieces(isLast: (piece: Uint8Array) => boolean): Bytes {
    const pieces = [this.unread];
    while (!isLast(pieces.at(-1)!)) {
      const piece = this.main.wait('readInput');
      if (!piece.length) break;
      pieces.push(piece);
    }
    this.unread = NO_BYTES;
    return concatBytes(pieces);
  }

  readAll(): Bytes {
    return this.readPieces(() => false);
  }

  readLine(isSecret = false): ByteString | undefined {
    if (isSecret && this.isInteractive) {
      const secret = this.main.wait('readSecret');
      return secret === null ? undefined : fromText(secret);
    }
    const data = this.readPieces((piece) => piece.includes(NEWLINE));
    if (!data.length) return undefined;
    const end = data.indexOf(NEWLINE) + 1 || data.length;
    this.unread = data.subarray(end);
    return toByteString(data.subarray(0, end)).replace(/\r?\n$/, '');
  }
}
