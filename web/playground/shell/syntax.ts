/** The part of the POSIX shell's syntax that tutorials use. */

/** A piece of a word. The `text` of a `variable` is its name, and that of an `output` is the commands inside `$(…)`. */
export interface Part {
  kind: 'text' | 'variable' | 'output';
  text: string;
  isQuoted: boolean;
}

export type Word = Part[];

export interface Redirect {
  stream: number;
  operator: '<' | '<<' | '>' | '>>' | '>&';
  /** A file's name, a stream's number after `>&`, or the text of a here-document. */
  word: Word;
}

export interface SimpleCommand {
  words: Word[];
  redirects: Redirect[];
}

export interface Pipeline {
  /** What joins it to the one before. */
  after: ';' | '&&' | '||';
  commands: SimpleCommand[];
  /** Counted from 0. */
  line: number;
}

export class ShellError extends Error {
  constructor(
    message: string,
    readonly line = 0,
    /** Whether more lines could complete the input. */
    readonly isIncomplete = false,
  ) {
    super(message);
  }
}

const KEYWORDS = /^(if|then|for|while|until|case|do|function|\{)$/;

class Parser {
  private at = 0;
  /** Here-documents whose text starts on the next line. */
  private documents: { redirect: Redirect; end: string; isLiteral: boolean; dropsTabs: boolean }[] = [];

  constructor(private readonly source: string) {}

  private get line(): number {
    return this.source.slice(0, this.at).split('\n').length - 1;
  }

  private get isAtEnd(): boolean {
    return this.at >= this.source.length;
  }

  private take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.source) ?? undefined;
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private missing(what: string): never {
    throw new ShellError(`${what} is missing`, this.line, true);
  }

  private skipBlanks(): void {
    if (this.take(/([ \t]|\\\n)*(#.*)?/y)![0].endsWith('\\\n') && this.isAtEnd) this.missing('the next line');
  }

  private expansion(isQuoted: boolean): Part | undefined {
    const variable = this.take(/\$(?:([A-Za-z_]\w*|\?)|\{(\w+)\})/y);
    if (variable) return { kind: 'variable', text: variable[1] ?? variable[2]!, isQuoted };
    if (this.take(/\$\{|\$\(\(/y)) throw new ShellError('only $NAME, ${NAME} and $(COMMAND) expand here', this.line);
    if (this.take(/`/y))
      return { kind: 'output', text: (this.take(/([^`]*)`/y) ?? this.missing('a closing `'))[1]!, isQuoted };
    if (!this.take(/\$\(/y)) return undefined;
    const start = this.at;
    this.script(true);
    return { kind: 'output', text: this.source.slice(start, this.at - 1), isQuoted };
  }

  /** Text in which `$` and backquotes expand. It ends at the closing `"`, or for a here-document with the source. */
  interpolated(isDocument: boolean): Word {
    const parts: Word = [{ kind: 'text', text: '', isQuoted: true }];
    while (isDocument ? !this.isAtEnd : !this.take(/"/y)) {
      if (this.isAtEnd) this.missing('a closing "');
      const escaped = this.take(isDocument ? /\\([$`\\\n])/y : /\\([$`"\\\n])/y)?.[1]!.replace('\n', '');
      const expansion = escaped === undefined ? this.expansion(true) : undefined;
      parts.push(expansion ?? { kind: 'text', text: escaped ?? this.take(/[^][^$`"\\]*/y)![0], isQuoted: true });
    }
    return parts;
  }

  private word(): Word {
    const parts: Word = [];
    const add = (text: string, isQuoted: boolean) => parts.push({ kind: 'text', text, isQuoted });
    while (!this.isAtEnd && !/[ \t\n;&|<>()]/.test(this.source[this.at]!)) {
      const expansion = this.expansion(false);
      if (expansion) parts.push(expansion);
      else if (this.take(/'/y)) add((this.take(/([^']*)'/y) ?? this.missing("a closing '"))[1]!, true);
      else if (this.take(/"/y)) parts.push(...this.interpolated(false));
      else if (this.take(/\\\n?$/y)) this.missing('the next line');
      else if (this.take(/\\\n/y)) continue;
      else if (this.take(/\\/y)) add(this.take(/[^]/uy)![0], true);
      else add(this.take(/.[^ \t\n;&|<>()'"\\$`]*/sy)![0], false);
    }
    return parts;
  }

  private redirect(): Redirect | undefined {
    const [, stream, sign] = this.take(/([0-2]?)(<<-?|>>|>&|[<>])/y) ?? [];
    if (!sign) return undefined;
    this.skipBlanks();
    const word = this.word();
    if (!word.length) throw new ShellError(`a name must follow ${sign}`, this.line);
    const operator = sign.replace('-', '') as Redirect['operator'];
    const defaultStream = sign.startsWith('>') ? 1 : 0;
    const redirect = { stream: stream ? Number(stream) : defaultStream, operator, word };
    if (operator === '<<') {
      const end = word.map(({ text }) => text).join('');
      const isLiteral = word.some(({ isQuoted }) => isQuoted);
      this.documents.push({ redirect, end, isLiteral, dropsTabs: sign === '<<-' });
    }
    return redirect;
  }

  private readDocuments(): void {
    for (const { redirect, end, isLiteral, dropsTabs } of this.documents.splice(0)) {
      let text = '';
      for (;;) {
        if (this.isAtEnd) this.missing(`the line ${end}`);
        const line = this.take(dropsTabs ? /\t*([^\n]*)\n?/y : /([^\n]*)\n?/y)![1]!;
        if (line === end) break;
        text += `${line}\n`;
      }
      redirect.word = isLiteral ? [{ kind: 'text', text, isQuoted: true }] : new Parser(text).interpolated(true);
    }
  }

  private skipLines(): void {
    this.skipBlanks();
    while (this.take(/\n/y)) {
      this.readDocuments();
      this.skipBlanks();
    }
  }

  private command(): SimpleCommand {
    this.skipLines();
    if (this.isAtEnd) this.missing('a command');
    const command: SimpleCommand = { words: [], redirects: [] };
    for (;;) {
      const redirect = this.redirect();
      const word = redirect ? [] : this.word();
      if (redirect) command.redirects.push(redirect);
      else if (word.length) command.words.push(word);
      else break;
      this.skipBlanks();
    }
    const [first, second] = command.words[0] ?? [];
    if (first && !second && !first.isQuoted && KEYWORDS.test(first.text))
      throw new ShellError(`this small shell has no '${first.text}'`, this.line);
    if (!first && !command.redirects.length) this.unexpected();
    return command;
  }

  private unexpected(): never {
    const sign = this.source[this.at]!;
    throw new ShellError(`unexpected '${sign}'; put it in quotes if it belongs to an argument`, this.line);
  }

  /** A nested script ends at its closing parenthesis. */
  script(isNested = false): Pipeline[] {
    const pipelines: Pipeline[] = [];
    let after: Pipeline['after'] = ';';
    for (;;) {
      this.skipLines();
      if (after === ';' && (isNested ? this.take(/\)/y) : this.isAtEnd)) break;
      const pipeline: Pipeline = { after, line: this.line, commands: [this.command()] };
      while (this.take(/\|(?!\|)/y)) pipeline.commands.push(this.command());
      pipelines.push(pipeline);
      const [joiner] = this.take(isNested ? /&&|\|\||;|(?=[\n)]|$)/y : /&&|\|\||;|(?=\n|$)/y) ?? this.unexpected();
      after = (joiner || ';') as Pipeline['after'];
    }
    if (!isNested) this.readDocuments();
    return pipelines;
  }
}

export function parseScript(source: string): Pipeline[] {
  return new Parser(source).script();
}

export function isIncomplete(source: string): boolean {
  try {
    parseScript(source);
    return false;
  } catch (error) {
    return error instanceof ShellError && error.isIncomplete;
  }
}

export function quoteWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
