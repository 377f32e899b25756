/** Fills paragraphs, for help texts and the template function `fill`. */
import type { Encoding } from './encoding';
import type { ByteString } from './types';

const TAB_WIDTH = 8;
/** `hg` uses this width when the indentation leaves no room in the given one. */
const FALLBACK_WIDTH = 78;

const LETTER = '[a-zA-Z_\\x80-\\xff]';
const WORD_END = `[\\w\\x80-\\xff!"'&.,?]`;
const AFTER_HYPHEN = `(?<=${LETTER}{2}-|${LETTER}-${LETTER}-)(?=${LETTER}-?${LETTER})`;
const BEFORE_DASH = `(?<=${WORD_END})(?=-{2,}\\w)`;
const AFTER_DASH = `(?<=${WORD_END}-{2,})(?=\\w)`;
/** Where a line may break inside a word: after the hyphen of `well-known`, and around `--` used as a dash. */
const INNER_BREAK = new RegExp(`${AFTER_HYPHEN}|${BEFORE_DASH}|${AFTER_DASH}`);

function expandTabs(text: ByteString): ByteString {
  const padToTabStop = (done: ByteString) => done.padEnd(done.length + TAB_WIDTH - (done.length % TAB_WIDTH));
  return text.replace(/[^\n\r]*\t/g, (run) => run.split('\t').reduce((done, part) => padToTabStop(done) + part));
}

/** Runs of spaces, and the parts of words between which a line may break. */
function splitIntoPieces(text: ByteString): ByteString[] {
  const spaced = expandTabs(text).replace(/[\t-\r]/g, ' ');
  return spaced
    .split(/( +)/)
    .flatMap((word) => word.split(INNER_BREAK))
    .filter(Boolean);
}

const isBlank = (piece: ByteString) => /^ *$/.test(piece);

/** Takes pieces one at a time, and starts a new line whenever the current one is full. */
class Paragraph {
  private readonly lines: ByteString[] = [];
  private pieces: ByteString[] = [];
  private usedWidth = 0;
  /** Spaces at the start of a line are dropped, except on the first. */
  private dropsBlank = false;

  constructor(
    private readonly width: number,
    private readonly encoding: Encoding,
    private readonly firstIndent: ByteString,
    private readonly indent: ByteString,
  ) {}

  private get currentIndent(): ByteString {
    return this.lines.length ? this.indent : this.firstIndent;
  }

  add(piece: ByteString): void {
    let rest: ByteString | undefined = piece;
    while (rest !== undefined) rest = this.place(rest);
  }

  finish(): ByteString {
    this.endLine();
    return this.lines.join('\n');
  }

  /** Puts as much of the piece on the current line as belongs there, and returns what is left for the next. */
  private place(piece: ByteString): ByteString | undefined {
    const isDropped = this.dropsBlank && isBlank(piece);
    this.dropsBlank = false;
    if (isDropped) return undefined;
    const room = this.width - this.currentIndent.length;
    const pieceWidth = this.encoding.width(piece);
    if (this.usedWidth + pieceWidth <= room) {
      this.pieces.push(piece);
      this.usedWidth += pieceWidth;
      return undefined;
    }
    const placedLength = pieceWidth > room ? this.placeStartOf(piece, room - this.usedWidth) : 0;
    this.endLine();
    return piece.slice(placedLength);
  }

  /** Cuts a piece that is wider than a whole line. An empty line takes at least one character, however wide. */
  private placeStartOf(piece: ByteString, freeWidth: number): number {
    let start = this.encoding.truncate(piece, Math.max(freeWidth, 1));
    if (!start && !this.pieces.length) start = this.encoding.characters(piece)[0]![0];
    this.pieces.push(start);
    return start.length;
  }

  private endLine(): void {
    if (isBlank(this.pieces.at(-1) ?? '')) this.pieces.pop();
    if (this.pieces.length) this.lines.push(this.currentIndent + this.pieces.join(''));
    this.pieces = [];
    this.usedWidth = 0;
    this.dropsBlank = this.lines.length > 0;
  }
}

/** Breaks text into lines of at most `width` columns, indentation included. */
export function wrap(text: ByteString, width: number, encoding: Encoding, firstIndent = '', indent = ''): ByteString {
  const widestIndent = Math.max(firstIndent.length, indent.length);
  const usableWidth = width > widestIndent ? width : Math.max(FALLBACK_WIDTH, widestIndent + 1);
  const paragraph = new Paragraph(usableWidth, encoding, firstIndent, indent);
  for (const piece of splitIntoPieces(text)) paragraph.add(piece);
  return paragraph.finish();
}
