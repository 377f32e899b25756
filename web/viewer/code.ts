/** Drawing lines of code. */
import { html } from 'lit';
import { goWithout } from '../failures';
import { counted } from './format';

export type Token = [text: string, kind: string];
export type Span = [start: number, end: number];

const LONGEST_LINE = 2000;
const LONGEST_HIGHLIGHTED = 600_000;

/** Undefined if the text is too long, or its language is unknown or fails to load. The text is then shown plain. */
export async function tokensOf(path: string, text: string | undefined): Promise<Token[][] | undefined> {
  if (!text || text.length > LONGEST_HIGHLIGHTED) return undefined;
  return import('./highlight')
    .then(({ highlightLines }) => highlightLines(path, text))
    .catch(goWithout('highlighting'));
}

export function splitLines(text: string): string[] {
  return text ? text.replace(/\n$/, '').split('\n') : [];
}

/** `marks` are the parts that changed. */
export function drawCode(text: string, tokens: Token[] = [[text, '']], marks: Span[] = []): unknown {
  if (text.length > LONGEST_LINE) return `${text.slice(0, LONGEST_LINE)}… (${counted(text.length, 'character')})`;
  const parts: unknown[] = [];
  let at = 0;
  for (const [token, kind] of tokens) {
    const end = at + token.length;
    for (const cut of [...marks.flat().filter((edge) => edge > at && edge < end), end]) {
      const start = at;
      const part = text.slice(start, cut);
      const classes = marks.some(([from, to]) => start >= from && start < to) ? `${kind} changed` : kind;
      parts.push(classes ? html`<span class=${classes}>${part}</span>` : part);
      at = cut;
    }
  }
  return parts;
}

/** The range that `12` or `12-20` means. */
export function parseLines(lines: string | undefined): Span | undefined {
  const [, from, to = from] = /^(\d+)(?:-(\d+))?$/.exec(lines ?? '') ?? [];
  return from ? [Number(from), Number(to)] : undefined;
}

/** A click with Shift extends the range. */
export function extendLines(lines: string | undefined, line: number, event: MouseEvent): string {
  const [anchor = line] = (event.shiftKey && parseLines(lines)) || [];
  return anchor === line ? String(line) : `${Math.min(anchor, line)}-${Math.max(anchor, line)}`;
}
