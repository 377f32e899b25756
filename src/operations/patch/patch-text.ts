/** Applies hunks to one file's text as the `[patch]` settings say, and tells the user where they went. */
import { HgError } from '../../foundation/base/errors';
import type { ByteString, RepoPath } from '../../foundation/base/types';
import { applyHunks, type HunkOutcome } from '../../foundation/diff/apply-hunks';
import type { ParsedHunk } from '../../foundation/diff/hunk-parser';
import type { Ui } from '../../foundation/ui/ui';

const LONE_LF = /(?<!\r)\n/;
const LINE_END_MODES = ['strict', 'lf', 'crlf', 'auto'];

const firstLineEnd = (text: ByteString) => /\r?\n/.exec(text)?.[0];
const withLfEnds = (text: ByteString) => text.replaceAll('\r\n', '\n');

export function lineEndMode({ config }: Ui): string {
  const mode = config.value('patch.eol');
  if (!LINE_END_MODES.includes(mode.toLowerCase()))
    throw new HgError('ABORT', `unsupported line endings type: ${mode}`);
  return mode.toLowerCase();
}

/** A patch that was saved on Windows cannot fit a file without any CR, unless its line ends are converted back. */
function wasConvertedToCrlf(original: ByteString, hunks: ParsedHunk[]): boolean {
  const isCrlf = ({ header, lines }: ParsedHunk) => ![header, ...lines].some((line) => LONE_LF.test(line));
  return !original.includes('\r') && hunks.every(isCrlf) && hunks.some(({ oldCount }) => oldCount);
}

/** The line end that the whole result gets. Undefined if line ends are compared and kept as they are. */
function chooseLineEnd(ui: Ui, original: ByteString, hunks: ParsedHunk[]): ByteString | undefined {
  const mode = lineEndMode(ui);
  if (mode === 'lf') return '\n';
  if (mode === 'crlf') return '\r\n';
  return mode === 'auto' || wasConvertedToCrlf(original, hunks) ? firstLineEnd(original) : undefined;
}

function isWarning(outcome: HunkOutcome): boolean {
  return outcome.kind === 'rejected' || (outcome.kind === 'moved' && outcome.fuzz > 0);
}

function reportHunk(ui: Ui, number: number, outcome: HunkOutcome): void {
  if (outcome.kind === 'exact') return;
  // hg counts this line from 0, and that of a success from 1.
  if (outcome.kind === 'rejected') return ui.warn(`Hunk #${number} FAILED at ${outcome.line}\n`);
  const { line, fuzz, offset } = outcome;
  if (fuzz) ui.warn(`Hunk #${number} succeeded at ${line + 1} with fuzz ${fuzz} (offset ${offset} lines).\n`);
  else ui.note(`Hunk #${number} succeeded at ${line + 1} (offset ${offset} lines).\n`);
}

function placeHunks(ui: Ui, original: ByteString, hunks: ParsedHunk[]) {
  const lineEnd = chooseLineEnd(ui, original, hunks);
  const comparable = (text: ByteString) => (lineEnd ? withLfEnds(text) : text);
  const comparableHunks = hunks.map((hunk) => ({ ...hunk, lines: hunk.lines.map(comparable) }));
  return { lineEnd, ...applyHunks(comparable(original), comparableHunks, ui.config.value('patch.fuzz')) };
}

export function hunksFit(ui: Ui, original: ByteString, hunks: ParsedHunk[]): boolean {
  return placeHunks(ui, original, hunks).outcomes.every(({ kind }) => kind !== 'rejected');
}

export function patchText(
  ui: Ui,
  path: RepoPath,
  original: ByteString,
  hunks: ParsedHunk[],
): { text: ByteString; rejected: ParsedHunk[]; hasFuzz?: boolean; hasMoved?: boolean } {
  const { lineEnd, text, outcomes } = placeHunks(ui, original, hunks);
  // With --verbose, every file has been named already.
  if (!ui.isVerbose && outcomes.some(isWarning)) ui.warn(`patching file ${path}\n`);
  outcomes.forEach((outcome, index) => reportHunk(ui, index + 1, outcome));
  const rejected = hunks.filter((_, index) => outcomes[index]!.kind === 'rejected');
  // A file that no hunk changed keeps its line ends too.
  if (rejected.length === hunks.length) return { text: original, rejected };
  const hasFuzz = outcomes.some((outcome) => outcome.kind === 'moved' && outcome.fuzz > 0);
  const hasMoved = outcomes.some(({ kind }) => kind === 'moved');
  return { text: lineEnd ? text.replaceAll('\n', lineEnd) : text, rejected, hasFuzz, hasMoved };
}
