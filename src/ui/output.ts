import { type Bytes, toBytes, toByteString } from '../base/bytes';
import type { ByteString } from '../base/types';
import type { Host, OutputStream } from './host';

const FLUSH_SIZE = 1 << 15;

/** Collects small writes into large ones, and keeps the two streams in order. */
export class Output {
  private pending = '';
  private pendingStream: OutputStream = 'stdout';
  private readonly captures: { text: ByteString }[] = [];

  constructor(private readonly host: Pick<Host, 'write'>) {}

  write(stream: OutputStream, data: ByteString | Bytes): void {
    const capture = stream === 'stdout' ? this.captures.at(-1) : undefined;
    if (capture) {
      capture.text += typeof data === 'string' ? data : toByteString(data);
    } else if (typeof data === 'string') {
      if (stream !== this.pendingStream) this.flush();
      this.pendingStream = stream;
      this.pending += data;
      if (this.pending.length >= FLUSH_SIZE) this.flush();
    } else if (data.length) {
      this.flush();
      this.host.write(stream, data.slice());
    }
  }

  flush(): void {
    const { pending } = this;
    this.pending = '';
    if (pending) this.host.write(this.pendingStream, toBytes(pending));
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
