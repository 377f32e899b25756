import { type Bytes, copyByteString, NO_BYTES, toBytes, toByteString } from '../base/bytes';
import type { ByteString } from '../base/types';
import type { Host, OutputStream } from './host';
import { ProgressBar } from './progress-bar';

/** Small writes are joined as a string up to this length, which is cheaper than copying each as bytes. */
const LONGEST_PENDING = 1 << 13;
/** Messages to the host start small, so that output appears soon, and grow, as few large ones are cheaper to send. */
const FIRST_MESSAGE_SIZE = 1 << 15;
const LARGEST_MESSAGE_SIZE = 1 << 19;

/** Collects small writes into large ones, and keeps the two streams in order. */
export class Output {
  private pending = '';
  private message = NO_BYTES;
  private filled = 0;
  private messageSize = FIRST_MESSAGE_SIZE;
  private pendingStream: OutputStream = 'stdout';
  /** Full messages that wait for `allOrNothing` to end. */
  private held: Bytes[] | undefined;
  private readonly captures: { text: ByteString }[] = [];

  readonly progressBar = new ProgressBar((text) => {
    this.flush();
    this.host.write('stderr', toBytes(text));
  });

  constructor(private readonly host: Pick<Host, 'write'>) {}

  write(stream: OutputStream, data: ByteString | Bytes): void {
    const capture = stream === 'stdout' ? this.captures.at(-1) : undefined;
    if (capture) {
      capture.text += typeof data === 'string' ? data : toByteString(data);
      return;
    }
    this.progressBar.erase();
    this.switchTo(stream);
    if (typeof data === 'string') this.pending += data;
    if (typeof data !== 'string' || this.pending.length >= LONGEST_PENDING) {
      copyByteString(this.pending, this.reserve(this.pending.length));
      this.pending = '';
    }
    if (typeof data !== 'string') this.reserve(data.length).set(data);
  }

  private switchTo(stream: OutputStream): void {
    if (stream !== this.pendingStream) this.flush();
    this.pendingStream = stream;
  }

  private reserve(size: number): Bytes {
    if (this.filled + size > this.message.length) {
      this.send();
      this.message = new Uint8Array(Math.max(this.messageSize, size));
      this.messageSize = Math.min(this.messageSize * 2, LARGEST_MESSAGE_SIZE);
    }
    this.filled += size;
    return this.message.subarray(this.filled - size, this.filled);
  }

  private send(): void {
    const { message, filled } = this;
    this.message = NO_BYTES;
    this.filled = 0;
    if (!filled) return;
    if (this.held) this.held.push(message.subarray(0, filled));
    else this.host.write(this.pendingStream, message.subarray(0, filled));
  }

  private release(): void {
    const { held = [] } = this;
    this.held = undefined;
    for (const message of held) this.host.write(this.pendingStream, message);
  }

  flush(): void {
    this.release();
    const { pending } = this;
    this.pending = '';
    this.messageSize = FIRST_MESSAGE_SIZE;
    this.send();
    if (pending) this.host.write(this.pendingStream, toBytes(pending));
  }

  /** Takes back what `work` wrote if it fails, unless a warning has flushed it. Unlike `capture`, this copies nothing. */
  allOrNothing(work: () => void): void {
    this.switchTo('stdout');
    const { pending, message, filled } = this;
    this.held = [];
    try {
      work();
    } catch (error) {
      if (this.held) {
        this.pending = pending;
        this.message = message;
        this.filled = filled;
        this.held = undefined;
      }
      throw error;
    }
    this.release();
  }

  /** Returns what `work` writes to standard output, in place of showing it. */
  capture(work: () => void): ByteString {
    const capture = { text: '' };
    this.captures.push(capture);
    try {
      work();
    } finally {
      this.captures.pop();
    }
    return capture.text;
  }
}
