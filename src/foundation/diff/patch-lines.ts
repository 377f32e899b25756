import { splitAtNewlines } from '../base/strings';
import type { ByteString } from '../base/types';

/** A position in a patch, which its parsers move forward line by line. Past the end, each line is empty. */
export class PatchLines {
  private at = 0;
  private readonly lines: ByteString[];

  constructor(text: ByteString) {
    this.lines = splitAtNewlines(text);
  }

  peek(ahead = 0): ByteString {
    return this.lines[this.at + ahead] ?? '';
  }

  /** Whether the next lines start with these prefixes, one each. */
  startWith(...prefixes: string[]): boolean {
    return prefixes.every((prefix, ahead) => this.peek(ahead).startsWith(prefix));
  }

  skip(count = 1): void {
    this.at += count;
  }

  take(): ByteString {
    return this.lines[this.at++] ?? '';
  }

  /** Takes a line of a hunk. It loses its newline if `\ No newline at end of file` follows. */
  takeContent(): ByteString {
    const line = this.take();
    if (!this.peek().startsWith('\\ ')) return line;
    // A CR belongs to the file, unless the whole patch was converted to CRLF. Then the note ends in one too.
    const note = this.take();
    return line.replace(note.endsWith('\r\n') ? /\r?\n$/ : /\n$/, '');
  }
}
