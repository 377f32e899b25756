/** Edits one line at the end of a terminal's output. */
import { eastAsianWidth } from 'get-east-asian-width';
import { showControls } from './control-characters';

export const withoutColor = (text: string) => text.replace(/\x1b\[[\d;]*m/g, '');

const TAB_WIDTH = 8;

const LAST_CHARACTER = /.$/su;
const FIRST_CHARACTER = /^./su;
const LAST_WORD = /\S*\s*$/;
const FIRST_WORD = /^\s*\S*/;
const EVERYTHING = /^.*$/s;
/** A key that starts with a control character, other than a tab, is never inserted. */
const CONTROL_KEY = /^[\0-\x08\x0a-\x1f]/;

/** What a terminal sends for each action: first for the special key, then for the Emacs-style shortcut. */
const KEYS = {
  left: ['\x1b[D', '\x02'],
  right: ['\x1b[C', '\x06'],
  wordLeft: ['\x1b[1;5D', '\x1b[1;3D', '\x1bb'],
  wordRight: ['\x1b[1;5C', '\x1b[1;3C', '\x1bf'],
  home: ['\x1b[H', '\x01'],
  end: ['\x1b[F', '\x05'],
  up: ['\x1b[A', '\x10'],
  down: ['\x1b[B', '\x0e'],
  backspace: ['\x7f', '\b'],
  delete: ['\x1b[3~', '\x04'],
  deleteWord: ['\x1b\x7f', '\x17'],
  deleteToStart: ['\x15'],
  deleteToEnd: ['\x0b'],
};

const ERASE_FROM_ROW_START = '\r\x1b[J';
const cursorUp = (rows: number) => (rows > 0 ? `\x1b[${rows}A` : '');
const cursorToColumn = (column: number) => `\x1b[${column + 1}G`;

function widthOf(character: string, column: number): number {
  if (character === '\t') return TAB_WIDTH - (column % TAB_WIDTH);
  const isCombining = /\p{M}/u.test(character);
  return isCombining ? 0 : eastAsianWidth(character.codePointAt(0)!);
}

/** Where the cursor is after a text that starts in the first column. */
function placeAfter(text: string, columns: number): { row: number; column: number } {
  let row = 0;
  let column = 0;
  for (const character of withoutColor(text)) {
    const width = widthOf(character, column);
    const isNewline = character === '\n';
    if (isNewline || column + width > columns) {
      row++;
      column = 0;
    }
    if (!isNewline) column += width;
  }
  return column === columns ? { row: row + 1, column: 0 } : { row, column };
}

export class LineEditor {
  /** The text before the cursor, and the text after it. */
  before = '';
  after = '';
  /** How far the cursor is below the prompt's first row. */
  private row = 0;
  /** The index of the shown line in the history. Just past the history's end is `draft`, the line being typed. */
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
    this.screen.write(cursorUp(this.row) + ERASE_FROM_ROW_START);
    this.row = 0;
  }

  draw(): void {
    const { screen, prompt } = this;
    // Completion brings in names of files, which may hold anything.
    const shown = (typed: string) => (this.options.isSecret ? '' : showControls(typed));
    const before = shown(this.before);
    const text = shown(this.text);
    const cursor = placeAfter(prompt + before, screen.cols);
    const end = placeAfter(prompt + text, screen.cols);
    this.erase();
    // After a full row, a terminal moves to the next one only when another character is written.
    const wrap = end.row && !end.column ? ' ' : '';
    screen.write(prompt + text + wrap + cursorUp(end.row - cursor.row) + cursorToColumn(cursor.column));
    this.row = cursor.row;
  }

  /** Moves below the line, which stays on the screen. */
  leave(mark = ''): void {
    const { before, after } = this;
    this.replaceText(before + after);
    this.draw();
    this.screen.write(`${mark}\n`);
    this.before = before;
    this.after = after;
    this.row = 0;
  }

  private replaceText(text: string): void {
    this.before = text;
    this.after = '';
  }

  private recall(step: number): void {
    const { history = [] } = this.options;
    if (this.recalled === history.length) this.draft = this.text;
    this.recalled = Math.max(0, Math.min(history.length, this.recalled + step));
    this.replaceText(history[this.recalled] ?? this.draft);
  }

  /** Removes what the pattern matches from one side of the cursor, and returns it. */
  private take(side: 'before' | 'after', pattern: RegExp): string {
    const [taken = ''] = pattern.exec(this[side]) ?? [];
    this[side] = this[side].replace(pattern, '');
    return taken;
  }

  private moveLeft(over: RegExp): void {
    this.after = this.take('before', over) + this.after;
  }

  private moveRight(over: RegExp): void {
    this.before += this.take('after', over);
  }

  private readonly bindings: [keys: string[], action: () => unknown][] = [
    [KEYS.left, () => this.moveLeft(LAST_CHARACTER)],
    [KEYS.right, () => this.moveRight(FIRST_CHARACTER)],
    [KEYS.wordLeft, () => this.moveLeft(LAST_WORD)],
    [KEYS.wordRight, () => this.moveRight(FIRST_WORD)],
    [KEYS.home, () => this.moveLeft(EVERYTHING)],
    [KEYS.end, () => this.moveRight(EVERYTHING)],
    [KEYS.up, () => this.recall(-1)],
    [KEYS.down, () => this.recall(1)],
    [KEYS.backspace, () => this.take('before', LAST_CHARACTER)],
    [KEYS.delete, () => this.take('after', FIRST_CHARACTER)],
    [KEYS.deleteWord, () => this.take('before', LAST_WORD)],
    [KEYS.deleteToStart, () => this.take('before', EVERYTHING)],
    [KEYS.deleteToEnd, () => this.take('after', EVERYTHING)],
  ];

  /** Takes text, or a key as the terminal sends it. */
  press(key: string): void {
    const action = this.bindings.find(([keys]) => keys.includes(key))?.[1];
    if (action) action();
    else if (!CONTROL_KEY.test(key)) this.before += key;
    this.draw();
  }
}
