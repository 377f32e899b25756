/** Reads unified, context and Git patches. Text around them is passed over. */
import { HgError } from '../base/errors';
import { splitAtNewlines, trimEnd } from '../base/strings';
import type { ByteString, FileFlags } from '../base/types';
import type { Hunk } from './hunks';

export interface ParsedPatch {
  /** As written, with `a/` and `b/`. Missing for `/dev/null`. */
  oldName?: ByteString;
  newName?: ByteString;
  /** Set in a Git patch, whose names are exact. */
  operation?: 'modify' | 'add' | 'delete' | 'copy' | 'rename';
  flags?: FileFlags;
  hunks: Hunk[];
  /** Lines of base 85: the whole content, or a Git delta from the old one. */
  binary?: { isDelta: boolean; size: number; lines: ByteString[] };
}

const malformed = (message: string) => new HgError('INPUT', message);

function fileName(line: ByteString): ByteString | undefined {
  const text = trimEnd(line.slice(4), '\r\n');
  const name = text.split(text.includes('\t') ? '\t' : ' ')[0]!;
  return name === '/dev/null' ? undefined : name;
}

class Reader {
  private at = 0;
  private readonly lines: ByteString[];

  constructor(text: ByteString) {
    this.lines = splitAtNewlines(text);
  }

  private peek(ahead = 0): ByteString {
    return this.lines[this.at + ahead] ?? '';
  }

  /** The next line, without its newline if the one after it says that it has none. */
  private takeContent(): ByteString {
    const line = this.lines[this.at++]!;
    if (!this.peek().startsWith('\\ ')) return line;
    // A CR is the file's own, unless the note got one too.
    return line.replace(this.lines[this.at++]!.endsWith('\r\n') ? /\r?\n$/ : /\n$/, '');
  }

  private unifiedHunk(number: number): Hunk {
    const [, oldStart, oldCount = '1', newStart, newCount = '1'] =
      /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/.exec(this.peek()) ?? [];
    if (!oldStart)
      throw new HgError('INPUT', `bad hunk #${number}`, 'check that whitespace in the patch has not been mangled');
    const heading = this.lines[this.at++]!.replace(/^@@[^@]*@@|\n$/g, '');
    const hunk: Hunk = {
      oldStart: Number(oldStart),
      oldCount: Number(oldCount),
      newStart: Number(newStart),
      newCount: Number(newCount),
      heading,
      lines: [],
    };
    for (let [oldLeft, newLeft] = [hunk.oldCount, hunk.newCount]; oldLeft > 0 || newLeft > 0;) {
      if (!this.peek()) throw malformed(`bad hunk #${number}: incomplete hunk`);
      // Mail programs drop the space of an empty context line.
      const line = this.takeContent().replace(/^(?=\r?\n)/, ' ');
      hunk.lines.push(/^[-+]/.test(line) ? line : ` ${line.slice(1)}`);
      if (line[0] !== '+') oldLeft--;
      if (line[0] !== '-') newLeft--;
      if (oldLeft < 0 || newLeft < 0) throw malformed(`bad hunk #${number}: its lines do not match its header`);
    }
    return hunk;
  }

  private contextHunk(number: number): Hunk {
    this.at++;
    const side = (header: RegExp, signs: RegExp) => {
      const [, start] = header.exec(this.lines[this.at++] ?? '') ?? [];
      if (!start) throw malformed(`bad hunk #${number}`);
      const lines: ByteString[] = [];
      while (signs.test(this.peek())) lines.push(this.takeContent());
      return { start: Number(start), lines };
    };
    const [before, after] = [side(/^\*\*\* (\d+)(,\d+)? \*\*\*/, /^[-! ] /), side(/^--- (\d+)(,\d+)? ---/, /^[+! ] /)];
    const lines: ByteString[] = [];
    while (before.lines.length || after.lines.length) {
      while (/^[-!]/.test(before.lines[0] ?? '')) lines.push(`-${before.lines.shift()!.slice(2)}`);
      while (/^[+!]/.test(after.lines[0] ?? '')) lines.push(`+${after.lines.shift()!.slice(2)}`);
      const shared = [before.lines.shift(), after.lines.shift()].find(Boolean);
      if (shared) lines.push(shared.slice(1));
    }
    const count = (sign: string) => lines.filter((line) => line[0] !== sign).length;
    return {
      oldStart: before.start,
      oldCount: count('+'),
      newStart: after.start,
      newCount: count('-'),
      heading: '',
      lines,
    };
  }

  private gitHeader(oldName: ByteString, newName: ByteString): ParsedPatch {
    const patch: ParsedPatch = { oldName, newName, operation: 'modify', hunks: [] };
    const header =
      /^(rename from|rename to|copy from|copy to|deleted file|new file mode|new mode|old mode|index|(?:dis)?similarity index) (.*?)\r?\n?$/;
    for (let match; (match = header.exec(this.peek())); this.at++) {
      const [, key = '', value = ''] = match;
      if (key.endsWith(' from'))
        [patch.operation, patch.oldName] = [key.startsWith('copy') ? 'copy' : 'rename', `a/${value}`];
      if (key.endsWith(' to')) patch.newName = `b/${value}`;
      if (key === 'deleted file' || key === 'new file mode')
        patch.operation = key === 'deleted file' ? 'delete' : 'add';
      if (key.startsWith('new')) patch.flags = value.startsWith('12') ? 'l' : parseInt(value, 8) & 0o100 ? 'x' : '';
    }
    if (!this.peek().startsWith('GIT binary patch')) return patch;
    const [, kind, size] = /^(literal|delta) (\d+)/.exec(this.peek(1)) ?? [];
    if (!kind) throw malformed(`could not extract "${newName.slice(2)}" binary data`);
    patch.binary = { isDelta: kind === 'delta', size: Number(size), lines: [] };
    for (this.at += 2; trimEnd(this.peek()); this.at++) patch.binary.lines.push(trimEnd(this.peek()));
    return patch;
  }

  readAll(): ParsedPatch[] {
    const patches: ParsedPatch[] = [];
    let isContext = false;
    for (let line; (line = this.peek());) {
      const current = patches.at(-1);
      const git = /^diff --git (a\/.*) (b\/.*?)\r?\n?$/.exec(line);
      const startsContext =
        line.startsWith('*** ') && this.peek(1).startsWith('--- ') && this.peek(2).startsWith('***************');
      if (git) {
        this.at++;
        patches.push(this.gitHeader(git[1]!, git[2]!));
        if (this.peek().startsWith('--- ') && this.peek(1).startsWith('+++ ')) this.at += 2;
        isContext = false;
      } else if (startsContext || (line.startsWith('--- ') && this.peek(1).startsWith('+++ '))) {
        patches.push({ oldName: fileName(line), newName: fileName(this.peek(1)), hunks: [] });
        [isContext, this.at] = [startsContext, this.at + 2];
      } else if (current && line.startsWith(isContext ? '***************' : '@@')) {
        current.hunks.push(
          isContext ? this.contextHunk(current.hunks.length + 1) : this.unifiedHunk(current.hunks.length + 1),
        );
      } else this.at++;
    }
    return patches.filter(({ operation, hunks }) => operation ?? hunks.length);
  }
}

export function parsePatch(text: ByteString): ParsedPatch[] {
  return new Reader(text).readAll();
}
