import { type Bytes, toByteString } from '../base/bytes';
import type { ReusedBuffer } from '../base/reused-buffer';
import { splitAtNewlines } from '../base/strings';
import type { ByteString } from '../base/types';
import { lineStarts } from '../kernel/texts';

/** A text by lines. Only the lines that are asked for become strings, which for a diff is few. */
export class Lines {
  private readonly starts: Int32Array;

  constructor(
    readonly data: Bytes,
    memory?: ReusedBuffer,
  ) {
    this.starts = lineStarts(data, memory);
  }

  get count(): number {
    return this.starts.length - 1;
  }

  offset(line: number): number {
    return this.starts[line] ?? this.data.length;
  }

  text(start: number, end: number): ByteString {
    return start < end ? toByteString(this.data.subarray(this.offset(start), this.offset(end))) : '';
  }

  slice(start: number, end: number): ByteString[] {
    return splitAtNewlines(this.text(start, end));
  }
}
