/** Asks which changes between two states to take. */
import { hasCode, HgError } from '../../../foundation/base/errors';
import { splitAtNewlines } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { parseContext } from '../../../foundation/diff/configured';
import { type FilePatch, formatFilePatch } from '../../../foundation/diff/file-patch';
import type { Hunk } from '../../../foundation/diff/hunks';
import { DEFAULT_CONTEXT, type DiffOptions, type WhitespaceOptions } from '../../../foundation/diff/options';
import { paintFilePatch } from '../../../foundation/diff/paint';
import type { Matcher } from '../../../foundation/match/matcher';
import { editText } from '../../../foundation/ui/editor';
import { choose, isInteractive } from '../../../foundation/ui/prompt';
import { Ui } from '../../../foundation/ui/ui';
import { type FilePair, patchesBetween } from '../../../repository/changesets/changes';
import { Context } from '../../../repository/changesets/context';
import { Repository } from '../../../repository/repository';
import { type Change, parseEditedLines, splitHunk, wrongOrder } from './changes';

export interface Choice {
  pair: FilePair;
  /** Undefined where the file is taken whole. */
  changes?: Change[];
  /** Set if the content differs, but not by lines. */
  isBinary?: boolean;
}

export interface Questions {
  /** Such as `record` or `discard`. */
  verb: string;
  /** Files that the user named need no question of their own. */
  matcher: Matcher;
  /** Whose settings apply. */
  command: 'commit' | 'revert';
  /** Overrides those settings. */
  whitespace?: WhitespaceOptions;
}

const answersFor = (verb: string) => [
  `&Yes, ${verb} this change`,
  '&No, skip this change',
  '&Edit this change manually',
  '&Skip remaining changes to this file',
  `${verb[0]!.toUpperCase()}${verb.slice(1)} remaining changes to this &file`,
  '&Done, skip remaining changes and files',
  `${verb[0]!.toUpperCase()}${verb.slice(1)} &all changes to all remaining files`,
  `&Quit, ${verb}ing ${verb === 'keep' ? 'all' : 'no'} changes`,
  '&? (display help)',
];

/** The letter after `&` is the answer's key. */
function helpLineFor(answer: string): string {
  const key = answer[answer.indexOf('&') + 1]!;
  return `${key} - ${answer.replace('&', '')}\n`.toLowerCase();
}

const EDIT_ADVICE = `# ---
# To keep a line that is marked '-', change that mark to a space.
# To leave out a line that is marked '+', delete the line.
# Lines that start with '#' are ignored. Delete everything to skip the change.
`;

class Chooser {
  /** An answer that stands for the rest of the file, or for all the rest. */
  private forFile: boolean | undefined;
  private forAll: boolean | undefined;
  private position = 0;

  constructor(
    private readonly repo: Repository,
    private readonly questions: Questions,
    private readonly total: number,
  ) {}

  private get standingAnswer(): boolean | undefined {
    return this.forAll ?? this.forFile;
  }

  private async ask(question: ByteString, whyNoEdit?: string): Promise<boolean | 'edit'> {
    const { ui } = this.repo;
    const answers = answersFor(this.questions.verb);
    while (this.standingAnswer === undefined) {
      const key = await choose(ui, `${question}\n(enter ? for help) [Ynesfdaq?]`, answers, 'y');
      ui.write('\n');
      if (key === 'y' || key === 'n') return key === 'y';
      if (key === 'q') throw new HgError('CANCELED', 'user quit');
      if (key === 'e' && !whyNoEdit) return 'edit';
      if (key === 'e') ui.write(`cannot edit patch for ${whyNoEdit}\n`);
      else if (key === '?') for (const answer of answers) ui.write(helpLineFor(answer));
      else if (key === 's' || key === 'f') this.forFile = key === 'f';
      else this.forAll = key === 'a';
    }
    return this.standingAnswer;
  }

  private show(patch: Partial<FilePatch>): void {
    const { ui } = this.repo;
    const whole = { header: [], hunks: [], ...patch };
    if (this.standingAnswer === undefined)
      ui.write(ui.painter ? paintFilePatch(whole, ui.painter) : formatFilePatch(whole));
  }

  private showHeader({ header, binary }: FilePatch, changes: Hunk[]): void {
    const sizeOf = ({ lines }: Hunk) =>
      Math.max(...['+', '-'].map((sign) => lines.filter((line) => line[0] === sign).length));
    const end = header.findIndex((line) => /^(new file|deleted file|index|---) /.test(line));
    const isWhole = /^(new|deleted) file/.test(header[end] ?? '');
    let note = '';
    if (binary) note = isWhole ? 'this is a binary file\n' : 'this modifies a binary file (all or nothing)\n';
    else if (!isWhole && changes.length)
      note = `${changes.length} hunks, ${changes.reduce((sum, change) => sum + sizeOf(change), 0)} lines changed\n`;
    this.show({ header: end < 0 ? header : header.slice(0, end + Number(isWhole)), binary: note });
  }

  /** The changes that the user leaves in the editor. */
  private async edit({ header }: FilePatch, change: Hunk): Promise<Change[]> {
    const { ui, root } = this.repo;
    const shown = formatFilePatch({ header, hunks: [change] }) + EDIT_ADVICE;
    const edited = splitAtNewlines(await editText(ui, shown, 'diff', {}, root.path, shown.includes('\r\n'))).filter(
      (line) => line[0] !== '#',
    );
    const start = edited.findIndex((line) => line.startsWith('@@'));
    if (start > 0 && !edited[start - 1]!.startsWith('+++ ')) throw wrongOrder('file', 'other');
    const lines = start < 0 ? [] : parseEditedLines(edited.slice(start + 1));
    return splitHunk({ ...change, lines }).map((part) => ({ ...part, isEdited: true }));
  }

  private async askAbout(question: ByteString, patch: FilePatch, change: Hunk): Promise<Change[]> {
    const answer = await this.ask(question);
    if (answer !== 'edit') return answer ? [change] : [];
    try {
      return await this.edit(patch, change);
    } catch (error) {
      if (!hasCode(error, 'CANCELED')) throw error;
      this.repo.ui.warn(`editor exited with exit code ${/\d+$/.exec(error.message)?.[0] ?? 1}\n`);
      return this.askAbout(question, patch, change);
    }
  }

  async chooseIn(pair: FilePair, patch: FilePatch, changes: Hunk[]): Promise<Choice | undefined> {
    const { verb, matcher } = this.questions;
    const paths = [...new Set([pair.before, pair.after])].filter((path) => path !== undefined);
    const first = this.position;
    this.position += changes.length;
    this.forFile = undefined;
    this.showHeader(patch, changes);
    const isNamed = paths.every((path) => matcher.named.includes(path));
    if (
      !isNamed &&
      !(await this.ask(`examine changes to ${paths.map((path) => `'${path}'`).join(' and ')}?`, 'whole file'))
    )
      return undefined;
    if (patch.binary || pair.after === undefined || !changes.length) return { pair, isBinary: !!patch.binary };
    const taken: Change[] = [];
    for (const [at, change] of changes.entries()) {
      this.show({ hunks: [change] });
      const which = this.total === 1 ? 'this change' : `change ${first + at + 1}/${this.total}`;
      const chosen = await this.askAbout(`${verb} ${which} to '${pair.after}'?`, patch, change);
      taken.push(...chosen);
    }
    return taken.length || patch.header.some((line) => /^(copy|rename|new mode) /.test(line))
      ? { pair, changes: taken }
      : undefined;
  }
}

export function requireInteractive(ui: Ui): void {
  if (!isInteractive(ui)) throw new HgError('INPUT', 'running non-interactively');
}

function diffOptionsFor({ config }: Ui, { command, whitespace: given = {} }: Questions): DiffOptions {
  return {
    ignoreAllSpace: given.ignoreAllSpace ?? config.value(`commands.${command}.interactive.ignorews`),
    ignoreSpaceChange: given.ignoreSpaceChange ?? config.value(`commands.${command}.interactive.ignorewsamount`),
    ignoreBlankLines: given.ignoreBlankLines ?? config.value(`commands.${command}.interactive.ignoreblanklines`),
    ignoreSpaceAtEol: given.ignoreSpaceAtEol ?? config.value(`commands.${command}.interactive.ignorewseol`),
    context: parseContext(config.value(`commands.${command}.interactive.unified`) || String(DEFAULT_CONTEXT)),
    showFunction: command === 'commit' || config.value('commands.revert.interactive.showfunc'),
    git: true,
    noBinary: true,
  };
}

export async function chooseChanges(
  from: Context,
  to: Context,
  scope: Matcher,
  questions: Questions,
): Promise<Choice[]> {
  const { repo } = from;
  const options = diffOptionsFor(repo.ui, questions);
  const files = Array.from(patchesBetween(from, to, options, { matcher: scope }), ([pair, patch]) => ({
    pair,
    patch,
    changes: patch.hunks.flatMap(splitHunk),
  }));
  const chooser = new Chooser(
    repo,
    questions,
    files.reduce((sum, { patch, changes }) => sum + (patch.binary ? 0 : changes.length), 0),
  );
  const choices: Choice[] = [];
  for (const { pair, patch, changes } of files) {
    const choice = await chooser.chooseIn(pair, patch, changes);
    if (choice) choices.push(choice);
  }
  return choices;
}
