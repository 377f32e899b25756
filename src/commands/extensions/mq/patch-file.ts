/** A patch in the queue: a header in the style of `export` or of a mail, a description, and the diff. */
import { toBytes } from '../../../foundation/base/bytes';
import { parseBoolean, splitLines, trim } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { loadBinaryPatches } from '../../../foundation/diff/binary-patch';
import { formatFilePatch } from '../../../foundation/diff/file-patch';
import type { DiffOptions } from '../../../foundation/diff/options';
import { readPatchText } from '../../../foundation/diff/patch-message';
import { isBinary } from '../../../foundation/kernel/texts';
import type { Matcher } from '../../../foundation/match/matcher';
import { loadChange, pairFiles, patchesBetween } from '../../../repository/changesets/changes';
import type { Context } from '../../../repository/changesets/context';
import { resolveDiffOptions } from '../../framework/common-options';
import { extensionSetting } from '../settings';
import { type Queue, refuse } from './queue';

type Field = 'User' | 'Date' | 'Parent';

/** The first line of a header in the style of `export`. */
const MARK = '# HG changeset patch';
/** How the lines of each style of header start, in the order in which they are written. */
const EXPORT_FIELDS = [MARK, '# User ', '# Date ', '#      ', '# Branch ', '# Node ID ', '# Parent  '];
const MAIL_FIELDS = { User: 'From: ', Date: 'Date: ' };
const SUBJECT = /^subject: /i;
const DIFF_START =
  /^(?:(?:diff -|Index:|={11})[^\n]*\n)*(?:diff --git|--- [^\n]*\n\+\+\+ )|^diff -r [^\n]*\nBinary file/m;

const startsLike = (line: ByteString, start: string) => line.toLowerCase().startsWith(start.toLowerCase());

function takeWhile(lines: ByteString[], belongs: (line: ByteString, at: number) => boolean): ByteString[] {
  const end = lines.findIndex((line, at) => !belongs(line, at));
  return end < 0 ? lines : lines.slice(0, end);
}

/** The leading lines that are a header and not yet the description. */
function headerIn(lines: ByteString[]): ByteString[] {
  const mark = lines.indexOf(MARK);
  if (mark >= 0) return takeWhile(lines, (line, at) => at <= mark || line.startsWith('# '));
  const isMailField = (line: ByteString) => /^([\w-]+: |From \w)/.test(line);
  const fields = takeWhile(lines, (line, at) => isMailField(line) || (at > 0 && /^[ \t]/.test(line)));
  // A description such as "parser: accept tabs" only looks like a field.
  return fields.some((line) => /^(from|date|subject): /i.test(line)) ? fields : [];
}

export class PatchFile {
  private header: ByteString[];
  private body: ByteString[] = [];
  diff: ByteString;
  /** Whether fields are written in the style of a mail. */
  private readonly isPlain: boolean;

  constructor(
    private readonly queue: Queue,
    readonly name: ByteString,
    text = readPatchText(queue.folder.vfs.read(queue.pathOf(name))),
  ) {
    const diffStart = DIFF_START.exec(text)?.index ?? text.length;
    this.diff = text.slice(diffStart);
    const lines = splitLines(text.slice(0, diffStart));
    this.header = headerIn(lines);
    this.description = lines.slice(this.header.length).join('\n');
    this.isPlain = !this.isExported && (this.header.length > 0 || extensionSetting(queue.ui.config, 'mq.plain'));
  }

  private get isExported(): boolean {
    return this.header.includes(MARK);
  }

  field(name: Field): ByteString | undefined {
    const start = this.isExported || name === 'Parent' ? `# ${name} ` : MAIL_FIELDS[name];
    const line = this.header.findLast((one) => startsLike(one, start));
    return line && trim(line.slice(start.length));
  }

  /** A header in the style of a mail has no place for the parent. */
  setField(name: Field, value: ByteString): void {
    if (this.isPlain) {
      if (name !== 'Parent') this.putLine(Object.values(MAIL_FIELDS), MAIL_FIELDS[name], value);
      return;
    }
    if (!this.isExported) this.header.unshift(MARK);
    const start = EXPORT_FIELDS.find((one) => one.startsWith(`# ${name}`))!;
    this.putLine(EXPORT_FIELDS, start, value);
  }

  /** Replaces the header's line that has this `start`, or else adds one where `order` puts it. */
  private putLine(order: string[], start: string, value: ByteString): void {
    const { header } = this;
    // Older patches have one space after "# Parent", not two.
    const existing = header.findIndex((line) => startsLike(line, `${start.trimEnd()} `));
    if (existing >= 0) {
      header[existing] = start + value;
      return;
    }
    const later = order.slice(order.indexOf(start) + 1);
    const next = header.findIndex((line) => later.some((one) => line.startsWith(one)));
    header.splice(next < 0 ? header.length : next, 0, start + value);
  }

  /** A mail's subject is its first line. */
  get description(): ByteString {
    const subject = this.isExported ? undefined : this.header.find((line) => SUBJECT.test(line));
    const title = subject ? [subject.replace(SUBJECT, ''), ''] : [];
    return trim([...title, ...this.body].join('\n'), '\n');
  }

  set description(text: ByteString) {
    this.body = trim(text) ? trim(text, '\n').split('\n') : [];
  }

  /** Unlike setting `description`, this drops a mail's subject. */
  replaceDescription(text: ByteString): void {
    if (!this.isExported) this.header = this.header.filter((line) => !SUBJECT.test(line));
    this.description = text;
  }

  get isGit(): boolean {
    return /^diff --git/m.test(this.diff);
  }

  write(): void {
    const { header, body, queue } = this;
    const gap = header.length && body.length && !this.isExported ? [''] : [];
    const preamble = [...header, ...gap, ...body].join('\n');
    queue.folder.vfs.replace(queue.pathOf(this.name), toBytes((preamble && `${preamble}\n\n`) + this.diff));
  }
}

/** Whether a plain diff would lose something. */
function needsGit(base: Context, target: Context, matcher: Matcher | undefined): boolean {
  return pairFiles(base, target, true, { matcher }).some((pair) => {
    const { before, after, copy } = loadChange(base, target, pair);
    const sides = [before, after].filter((side) => side !== undefined);
    const addsOrRemovesEmptyFile = sides.length === 1 && !sides[0]!.data.length;
    return (
      copy ||
      addsOrRemovesEmptyFile ||
      sides.some(({ data }) => isBinary(data)) ||
      (after && after.flags !== (before?.flags ?? ''))
    );
  });
}

/** `auto` uses Git's format where a plain diff would lose something, and `keep` where the patch has it already. */
function gitSetting({ ui }: Queue): 'auto' | 'keep' | boolean {
  const mode = extensionSetting(ui.config, 'mq.git').toLowerCase();
  if (mode === 'auto' || mode === 'keep') return mode;
  const isGit = parseBoolean(mode);
  if (isGit === undefined) throw refuse(`mq.git option can be auto/keep/yes/no got ${mode}`);
  return isGit;
}

/** `mq.git` chooses the format. Settings that hide changes, such as `diff.ignorews`, are left out: the patch would lose them. */
export async function diffOptionsFor(
  queue: Queue,
  [base, target]: [Context, Context],
  given: { git?: boolean; wasGit?: boolean; matcher?: Matcher },
): Promise<DiffOptions> {
  const setting = gitSetting(queue);
  const usual = await resolveDiffOptions(queue.ui, { git: given.git || undefined });
  const suitsGit = () => (setting === 'keep' ? given.wasGit : needsGit(base, target, given.matcher));
  const git = typeof setting === 'boolean' ? setting : usual.git || suitsGit();
  if (git) await loadBinaryPatches();
  return { context: usual.context, git, noDates: usual.noDates, showFunction: usual.showFunction };
}

export function diffText(base: Context, target: Context, options: DiffOptions, matcher?: Matcher): ByteString {
  return Array.from(patchesBetween(base, target, options, { matcher }), ([, patch]) => formatFilePatch(patch)).join('');
}
