/** Applies hunks to one file's text as the `[patch]` settings say, and tells the user where they went. */
import { HgError } from '../../foundation/base/errors';
import type { ByteString, RepoPath } from '../../foundation/base/types';
import { applyHunks, type HunkOutcome } from '../../foundation/diff/apply-hunks';
import type { Hunk } from '../../foundation/diff/hunks';
import type { Ui } from '../../foundation/ui/ui';

const LONE_LF = /(?<!\r)\n/;

const firstLineEnd = (text: ByteString) => /\r?\n/.exec(text)?.[0];
const withLfEnds = (text: ByteString) => text.replaceAll('\r\n', '\n');

/** A patch that was saved on Windows cannot fit a file without any CR, unless its line ends are converted back. */
function wasConvertedToCrlf(original: ByteString, hunks: Hunk[]): boolean {
  return !original.includes('\r') && hunks.every(({ lines }) => !lines.some((line) => LONE_LF.test(line)));
}

/** The line end that the whole result gets. Undefined if line ends are compared and kept as they are. */
function chooseLineEnd(ui: Ui, original: ByteString, hunks: Hunk[]): ByteString | undefined {
  const mode = ui.config.value('patch.eol');
  switch (mode.toLowerCase()) {
    case 'lf':
      return '\n';
    case 'crlf':
      return '\r\n';
    case 'auto':
      return firstLineEnd(original);
    case 'strict':
      return wasConvertedToCrlf(original, hunks) ? firstLineEnd(original) : undefined;
    default:
      throw new HgError('ABORT', `unsupported line endings type: ${mode}`);
  }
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

export function patchText(
  ui: Ui,
  path: RepoPath,
  original: ByteString,
  hunks: Hunk[],
): { text: ByteString; rejected: Hunk[] } {
  const lineEnd = chooseLineEnd(ui, original, hunks);
  const comparable = (text: ByteString) => (lineEnd ? withLfEnds(text) : text);
  const comparableHunks = hunks.map((hunk) => ({ ...hunk, lines: hunk.lines.map(comparable) }));
  const maxFuzz = ui.config.value('patch.fuzz');
  const { text, outcomes } = applyHunks(comparable(original), comparableHunks, maxFuzz);
  // With --verbose, every file has been named already.
  if (!ui.isVerbose && outcomes.some(isWarning)) ui.warn(`patching file ${path}\n`);
  outcomes.forEach((outcome, index) => reportHunk(ui, index + 1, outcome));
  const rejected = hunks.filter((_, index) => outcomes[index]!.kind === 'rejected');
  // A file that no hunk changed keeps its line ends too.
  if (rejected.length === hunks.length) return { text: original, rejected };
  return { text: lineEnd ? text.replaceAll('\n', lineEnd) : text, rejected };
}
