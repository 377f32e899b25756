/** A patch in the queue: a header in the style of `export` or of a mail, a description, and the diff. */
import { readPatchText } from '../../../foundation/diff/patch-message';
import { toBytes } from '../../../foundation/base/bytes';
import { parseBoolean, splitLines, trim } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { resolveDiffOptions } from '../../framework/common-options';
import { loadBinaryPatches } from '../../../foundation/diff/binary-patch';
import { formatFilePatch } from '../../../foundation/diff/file-patch';
import type { DiffOptions } from '../../../foundation/diff/options';
import { isBinary } from '../../../foundation/kernel/texts';
import type { Matcher } from '../../../foundation/match/matcher';
import { loadChange, pairFiles, patchesBetween } from '../../../repository/changesets/changes';
import type { Context } from '../../../repository/changesets/context';
import { type Queue, refuse } from './queue';

const MARK = '# HG changeset patch';
const EXPORT_FIELDS = [MARK, '# User ', '# Date ', '#      ', '# Branch ', '# Node ID ', '# Parent  '];
const MAIL_FIELDS = { User: 'From: ', Date: 'Date: ' };
const DIFF_START =
  /^(?:(?:diff -|Index:|={11})[^\n]*\n)*(?:diff --git|--- [^\n]*\n\+\+\+ )|^diff -r [^\n]*\nBinary file/m;

export class PatchFile {
  private header: ByteString[] = [];
  private body: ByteString[] = [];
  diff = '';
  private readonly isPlain: boolean;

  constructor(
    private readonly queue: Queue,
    readonly name: ByteString,
    text = readPatchText(queue.folder.vfs.read(queue.pathOf(name))),
  ) {
    const start = text.search(DIFF_START);
    this.diff = start < 0 ? '' : text.slice(start);
    const lines = splitLines(start < 0 ? text : text.slice(0, start));
    const mark = lines.indexOf(MARK);
    const isField = (line: ByteString, at: number) =>
      mark < 0
        ? /^([\w-]+: |From \w)/.test(line) || (at > 0 && /^[ \t]/.test(line))
        : at <= mark || line.startsWith('# ');
    const end = lines.findIndex((line, at) => !isField(line, at));
    const fields = end < 0 ? lines : lines.slice(0, end);
    this.header = mark >= 0 || fields.some((line) => /^(from|date|subject): /i.test(line)) ? fields : [];
    this.description = lines.slice(this.header.length).join('\n');
    this.isPlain = mark < 0 && (this.header.length > 0 || !!queue.ui.config.boolean('mq', 'plain'));
  }

  field(name: 'User' | 'Date' | 'Parent'): ByteString | undefined {
    const start = (this.header.includes(MARK) || name === 'Parent' ? `# ${name} ` : MAIL_FIELDS[name]).toLowerCase();
    const line = this.header.findLast((one) => one.toLowerCase().startsWith(start));
    return line && trim(line.slice(start.length));
  }

  setField(name: 'User' | 'Date' | 'Parent', value: ByteString): void {
    if (this.isPlain && name === 'Parent') return;
    if (!this.isPlain && !this.header.includes(MARK)) this.header.unshift(MARK);
    const order = this.isPlain ? Object.values(MAIL_FIELDS) : EXPORT_FIELDS;
    const start = this.isPlain ? MAIL_FIELDS[name as 'User'] : order.find((one) => one.startsWith(`# ${name}`))!;
    const has = (prefix: string) => (line: ByteString) =>
      line.toLowerCase().startsWith(prefix.toLowerCase().replace(/ {2}$/, ' '));
    const own = this.header.findIndex(has(start));
    const next = this.header.findIndex((line) =>
      order.slice(order.indexOf(start) + 1).some((later) => line.startsWith(later)),
    );
    this.header.splice(own >= 0 ? own : next >= 0 ? next : this.header.length, Number(own >= 0), start + value);
  }

  get description(): ByteString {
    const subject = this.header.includes(MARK) ? undefined : this.header.find((line) => /^subject: /i.test(line));
    return trim([...(subject ? [subject.slice(9), ''] : []), ...this.body].join('\n'), '\n');
  }

  set description(text: ByteString) {
    this.body = trim(text) ? trim(text, '\n').split('\n') : [];
  }

  replaceDescription(text: ByteString): void {
    this.header = this.header.filter((line) => this.header.includes(MARK) || !/^subject: /i.test(line));
    this.description = text;
  }

  get isGit(): boolean {
    return /^diff --git/m.test(this.diff);
  }

  write(): void {
    const { header, body, queue } = this;
    const gap = header.length && body.length && !header.includes(MARK) ? [''] : [];
    const preamble = [...header, ...gap, ...body].join('\n');
    queue.folder.vfs.replace(queue.pathOf(this.name), toBytes((preamble && `${preamble}\n\n`) + this.diff));
  }
}

/** Whether a plain diff would lose something. */
function needsGit(base: Context, target: Context, matcher: Matcher | undefined): boolean {
  return pairFiles(base, target, true, { matcher }).some((pair) => {
    const { before, after, copy } = loadChange(base, target, pair);
    const sides = [before, after].filter((side) => side !== undefined);
    const isEmptyAlone = sides.length === 1 && !sides[0]!.data.length;
    return (
      copy ||
      isEmptyAlone ||
      sides.some(({ data }) => isBinary(data)) ||
      (after && after.flags !== (before?.flags ?? ''))
    );
  });
}

/** `mq.git` chooses the format. A patch's content never depends on the settings that hide changes. */
export async function diffOptionsFor(
  queue: Queue,
  [base, target]: [Context, Context],
  given: { git?: boolean; wasGit?: boolean; matcher?: Matcher },
): Promise<DiffOptions> {
  const { config } = queue.ui;
  const mode = (config.get('mq', 'git') ?? 'auto').toLowerCase();
  const fixed = /^(auto|keep)$/.test(mode) ? undefined : parseBoolean(mode);
  if (fixed === undefined && !/^(auto|keep)$/.test(mode))
    throw refuse(`mq.git option can be auto/keep/yes/no got ${mode}`);
  const {
    context,
    git: isUsual,
    noDates,
    showFunction,
  } = await resolveDiffOptions(queue.ui, { git: given.git || undefined });
  const git = fixed ?? (isUsual || (mode === 'keep' ? given.wasGit : needsGit(base, target, given.matcher)));
  if (git) await loadBinaryPatches();
  return { context, git, noDates, showFunction };
}

export function diffText(base: Context, target: Context, options: DiffOptions, matcher?: Matcher): ByteString {
  return Array.from(patchesBetween(base, target, options, { matcher }), ([, patch]) => formatFilePatch(patch)).join('');
}
