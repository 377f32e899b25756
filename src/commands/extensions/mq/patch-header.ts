/** What stands before a patch's diff: fields in the style of `export` or of a mail, and the description. */
import { asciiLower, splitAtNewlines, trim, trimEnd } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';

export type Field = 'User' | 'Date' | 'Parent';

interface Line {
  text: ByteString;
  /** What it gives, if anything. */
  role?: Field | 'Subject' | 'description';
  value?: ByteString;
}

/** The first line of a header in the style of `export`. */
const MARK = '# HG changeset patch';
/** How the lines of each style start, in the order in which they are written. */
const EXPORT_ORDER = ['# User ', '# Date ', '#      ', '# Branch ', '# Node ID ', '# Parent  '];
const MAIL_ORDER = ['from', 'date', 'subject'];
const EXPORT_FIELD = /^# (User|Date|Parent) (.*)/s;
const MAIL_FIELD = /^([Ff]rom|[Dd]ate|[Ss]ubject): (.*)/s;
const MAIL_ROLES: Record<string, Line['role']> = { from: 'User', date: 'Date', subject: 'Subject' };
/** Lines that diff programs put before a file's names. */
const DIFF_LEAD = /^(diff -|Index:|={11})/;

/**
 * Where a reader stands. Mail fields count anywhere, until a blank line follows one. The fields of `export` count from
 * its mark to the first line of text.
 */
type Place = 'open' | 'in mail' | 'past mail' | 'in export';

function readExportLine(text: ByteString): [Line, Place] {
  if (text && !text.startsWith('# ')) return [{ text, role: 'description' }, 'open'];
  const [, role, value] = EXPORT_FIELD.exec(text) ?? [];
  return [{ text, role: role as Field | undefined, value }, 'in export'];
}

function readLine(text: ByteString, place: Place): [Line, Place] {
  if (place === 'in export') return readExportLine(text);
  if (text === MARK) return [{ text }, 'in export'];
  if (place === 'in mail' && !text) return [{ text }, 'past mail'];
  const [, name, value] = MAIL_FIELD.exec(text) ?? [];
  if (name && place !== 'past mail') return [{ text, role: MAIL_ROLES[asciiLower(name)], value }, 'in mail'];
  return [{ text, role: 'description' }, place];
}

/** Without the start of the diff and the blank lines before that. */
function withoutDiffLead(lines: Line[]): Line[] {
  const own = lines.slice(0, lines.findLastIndex(({ text }) => !DIFF_LEAD.test(text)) + 1);
  return own.slice(0, own.findLastIndex(({ text }) => text) + 1);
}

/** The index after the run of lines from `start` on that all pass the test. */
function endOfRun(lines: Line[], start: number, belongs: (text: ByteString) => boolean): number {
  const end = lines.findIndex(({ text }, at) => at >= start && !belongs(text));
  return end < 0 ? lines.length : end;
}

export class PatchHeader {
  private lines: Line[] = [];
  private prose: Line[] = [];
  /** A mail's subject opens the description. */
  private subject: Line | undefined;
  private readonly values = new Map<Line['role'], ByteString>();
  /** Whether fields are written as a mail has them, unless there is the mark of `export`. */
  private readonly isPlain: boolean;

  constructor(preamble: ByteString, prefersPlain: boolean) {
    const texts = splitAtNewlines(preamble).map((text) => trimEnd(text));
    let place: Place = 'open';
    for (const text of texts.filter((one) => !one.startsWith('--- '))) {
      const [line, next] = readLine(text, place);
      this.add(line, next !== place && next === 'in export');
      place = next;
    }
    if (place === 'in mail' || place === 'past mail')
      this.subject = this.lines.findLast(({ role }) => role === 'Subject');
    this.lines = withoutDiffLead(this.lines);
    this.prose = withoutDiffLead(this.prose);
    this.isPlain = prefersPlain || (!texts.includes(MARK) && texts.some((text) => /^(From|Date): /.test(text)));
  }

  private add(line: Line, isMark: boolean): void {
    this.lines.push(line);
    if (isMark) this.prose = [];
    if (line.value !== undefined) this.values.set(line.role, line.value);
    if (line.role === 'description' && (line.text || this.prose.length)) this.prose.push(line);
  }

  field(name: Field): ByteString | undefined {
    return this.values.get(name);
  }

  /** A mail has no place for the parent. */
  setField(name: Field, value: ByteString): void {
    const isExported = this.lines.some(({ text }) => text === MARK);
    const start = EXPORT_ORDER.find((one) => one.startsWith(`# ${name}`))!;
    this.values.set(name, value);
    if (isExported) this.putExportField(start, value);
    else if (!this.isPlain) this.lines.unshift({ text: MARK }, { text: start + value });
    else if (name !== 'Parent') this.putMailField(name === 'User' ? 'From' : name, value);
  }

  private putExportField(start: string, value: ByteString): void {
    const { lines } = this;
    const first = lines.findIndex(({ text }) => text === MARK) + 1;
    const run = lines.slice(
      first,
      endOfRun(lines, first, (text) => text.startsWith('# ')),
    );
    const later = EXPORT_ORDER.slice(EXPORT_ORDER.indexOf(start) + 1);
    const existing = run.findIndex(({ text }) => text.startsWith(start));
    const next = run.findIndex(({ text }) => later.some((one) => text.startsWith(one)));
    if (existing >= 0) lines[first + existing] = { text: start + value };
    else lines.splice(first + (next < 0 ? run.length : next), 0, { text: start + value });
  }

  private putMailField(name: string, value: ByteString): void {
    const { lines } = this;
    const line = { text: `${name}: ${value}` };
    const end = endOfRun(lines, 0, (text) => text.includes(':'));
    const names = lines.slice(0, end).map(({ text }) => asciiLower(trim(text.split(':')[0]!)));
    const existing = names.indexOf(asciiLower(name));
    if (existing >= 0) {
      lines[existing] = line;
      return;
    }
    if (lines[end]?.text) lines.splice(end, 0, { text: '' });
    const earlier = MAIL_ORDER.slice(0, MAIL_ORDER.indexOf(asciiLower(name)));
    const next = names.findIndex((one) => !earlier.includes(one));
    lines.splice(next < 0 ? end : next, 0, line);
  }

  get description(): ByteString {
    const title = this.subject ? [this.subject.value!] : [];
    return [...title, ...this.prose.map(({ text }) => text)].join('\n');
  }

  /** As in `hg`, the line of text that follows a subject is not replaced. */
  setDescription(text: ByteString): void {
    const replaced = new Set(this.subject ? [this.subject, ...this.prose.slice(1)] : this.prose);
    this.lines = this.lines.filter((line) => !replaced.has(line));
    this.subject = undefined;
    this.prose = [{ text }];
    if (this.isPlain && this.lines.at(-1)?.text) this.lines.push({ text: '' });
    this.lines.push(...this.prose);
  }

  /** With the blank line that sets it off from the diff. */
  format(): ByteString {
    const text = trimEnd(this.lines.map((line) => line.text).join('\n'));
    return text && `${text}\n\n`;
  }
}
