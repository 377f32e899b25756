/** Edits one line at the end of a terminal's output. */
import { eastAsianWidth } from 'get-east-asian-width';
import { showControls } from './control-characters';

export const withoutColor = (text: string) => text.replace(/\x1b\[[\d;]*m/g, '');

/** Where the cursor is after a text that starts in the first column. */
function placeAfter(text: string, columns: number): { row: number; column: number } {
  let [row, column] = [0, 0];
  for (const character of withoutColor(text)) {
    const width =
      character === '\t' ? 8 - (column % 8) : /\p{M}/u.test(character) ? 0 : eastAsianWidth(character.codePointAt(0)!);
    if (character === '\n') [row, column] = [row + 1, 0];
    else if (column + width > columns) [row, column] = [row + 1, width];
    else column += width;
  }
  return column === columns ? { row: row + 1, column: 0 } : { row, column };
}

export class LineEditor {
  before = '';
  after = '';
  /** How far the cursor is below the prompt's first row. */
  private row = 0;
  private recalled: number;
  private draft = '';

  constructor(
    private readonly screen: { cols: number; write(text: string): void },
    private readonly prompt: string,
    private readonly options: { history?: readonly string[]; isPromptShown?: boolean; isSecret?: boolean } = {},
  ) {
    this.recalled = options.history?.length ?? 0;
    if (options.isPromptShown) this.row = placeAfter(prompt, screen.cols).row;
  }

  get text(): string {
    return this.before + this.after;
  }

  erase(): void {
    this.screen.write(`${this.row ? `\x1b[${this.row}A` : ''}\r\x1b[J`);
    this.row = 0;
  }

  draw(): void {
    const { screen, prompt } = this;
    // Completion brings in names of files, which may hold anything.
    const shown = (typed: string) => (this.options.isSecret ? '' : showControls(typed));
    const before = shown(this.before);
    const text = shown(this.text);
    const [cursor, end] = [placeAfter(prompt + before, screen.cols), placeAfter(prompt + text, screen.cols)];
    this.erase();
    // A terminal wraps only once something follows a full row.
    const wrap = end.row && !end.column ? ' ' : '';
    const up = end.row > cursor.row ? `\x1b[${end.row - cursor.row}A` : '';
    screen.write(`${prompt}${text}${wrap}${up}\x1b[${cursor.column + 1}G`);
    this.row = cursor.row;
  }

  /** Moves below the line, which stays on the screen. */
  leave(mark = ''): void {
    const { before, after } = this;
    [this.before, this.after] = [before + after, ''];
    this.draw();
    this.screen.write(`${mark}\n`);
    [this.before, this.after, this.row] = [before, after, 0];
  }

  private recall(step: number): void {
    const { history = [] } = this.options;
    if (this.recalled === history.length) this.draft = this.text;
    this.recalled = Math.max(0, Math.min(history.length, this.recalled + step));
    [this.before, this.after] = [history[this.recalled] ?? this.draft, ''];
  }

  private take(side: 'before' | 'after', pattern: RegExp): string {
    const [taken = ''] = pattern.exec(this[side]) ?? [];
    this[side] = this[side].replace(pattern, '');
    return taken;
  }

  /** Takes text, or a key as the terminal sends it. */
  press(key: string): void {
    const [lastCharacter, nextCharacter, lastWord, all] = [/.$/su, /^./su, /\S*\s*$/, /^.*$/s];
    const left = (pattern: RegExp) => () => (this.after = this.take('before', pattern) + this.after);
    const right = (pattern: RegExp) => () => (this.before += this.take('after', pattern));
    const bindings: [keys: string[], action: () => unknown][] = [
      [['\x1b[D', '\x02'], left(lastCharacter)],
      [['\x1b[C', '\x06'], right(nextCharacter)],
      [['\x1b[1;5D', '\x1b[1;3D', '\x1bb'], left(lastWord)],
      [['\x1b[1;5C', '\x1b[1;3C', '\x1bf'], right(/^\s*\S*/)],
      [['\x1b[H', '\x01'], left(all)],
      [['\x1b[F', '\x05'], right(all)],
      [['\x1b[A', '\x10'], () => this.recall(-1)],
      [['\x1b[B', '\x0e'], () => this.recall(1)],
      [['\x7f', '\b'], () => this.take('before', lastCharacter)],
      [['\x1b[3~', '\x04'], () => this.take('after', nextCharacter)],
      [['\x17', '\x1b\x7f'], () => this.take('before', lastWord)],
      [['\x15'], () => (this.before = '')],
      [['\x0b'], () => (this.after = '')],
    ];
    const action = bindings.find(([keys]) => keys.includes(key))?.[1];
    if (action) action();
    else if (!/^[\0-\x08\x0a-\x1f]/.test(key)) this.before += key;
    this.draw();
  }
}
