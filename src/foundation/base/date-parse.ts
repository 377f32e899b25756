import { formatDate, type HgDate, localDate, MONTHS, WEEKDAYS } from './date-format';
import { HgError, ParseError } from './errors';
import { parseInteger, quote, trim } from './strings';
import type { ByteString } from './types';

const DAY = 86_400;
const CLOCKS = ['%H:%M:%S', '%I:%M:%S%p', '%H:%M', '%I:%M%p'];
const FORMATS = [
  ['%Y-%m-%dT%H:%M:%S', '%Y-%m-%dT%H:%M', '%Y-%m-%dT%H%M%S', '%Y-%m-%dT%H%M'],
  [
    '%Y-%m-%d %H:%M:%S',
    '%Y-%m-%d %H:%M',
    '%Y-%m-%d %H%M%S',
    '%Y-%m-%d %H%M',
    '%Y-%m-%d %I:%M:%S%p',
    '%Y-%m-%d %I:%M%p',
  ],
  ['%Y-%m-%d', '%m-%d', '%m/%d', '%m/%d/%y', '%m/%d/%Y'],
  ['%a %b %d %H:%M:%S %Y', '%a %b %d %I:%M:%S%p %Y', '%a, %d %b %Y %H:%M:%S'],
  ['%b %d %H:%M:%S %Y', '%b %d %I:%M:%S%p %Y', ...CLOCKS.map((clock) => `%b %d ${clock}`), '%b %d %Y', '%b %d'],
  CLOCKS,
].flat();
/** A range may also name a whole year or month. */
const RANGE_FORMATS = [...FORMATS, '%Y', '%Y-%m', '%b', '%b %Y'];

const abbreviations = (names: string[]) => names.map((name) => name.slice(0, 3).toLowerCase());
const FIELD_PATTERNS: Record<string, string> = {
  Y: '\\d{4}',
  y: '\\d\\d',
  m: '1[0-2]|0?[1-9]',
  b: abbreviations(MONTHS).join('|'),
  d: '3[01]|[12]\\d|0?[1-9]',
  a: abbreviations(WEEKDAYS).join('|'),
  H: '2[0-3]|[01]?\\d',
  I: '1[0-2]|0?[1-9]',
  M: '[0-5]?\\d',
  S: '6[01]|[0-5]?\\d',
  p: 'am|pm',
};

/** Year, month, day, hour, minute and second, where the text gives them. */
function readFields(text: string, format: string): (number | undefined)[] | undefined {
  const source = format.replace(/%(.)/g, (_, code: string) => `(?<${code}>${FIELD_PATTERNS[code]})`);
  const found = new RegExp(`^${source.replaceAll(' ', '\\s+')}$`, 'i').exec(text)?.groups;
  if (!found) return undefined;
  const number = (code: string) => (found[code] === undefined ? undefined : Number(found[code]));
  const shortYear = number('y');
  return [
    shortYear === undefined ? number('Y') : shortYear + (shortYear < 69 ? 2000 : 1900),
    found.b ? abbreviations(MONTHS).indexOf(found.b.toLowerCase()) + 1 : number('m'),
    number('d'),
    found.p ? (number('I')! % 12) + (found.p.toLowerCase() === 'pm' ? 12 : 0) : number('H'),
    number('M'),
    number('S'),
  ];
}

/** Takes a time zone off the end of a date. */
export function splitTimeZone(text: ByteString): [rest: ByteString, offset?: number] {
  const named = /\s*(GMT|UTC)$|(?<=\d)Z$/.exec(text);
  if (named) return [text.slice(0, named.index), 0];
  const numeric = /\s*([-+])(\d\d):?(\d\d)$/.exec(text);
  if (!numeric) return [text];
  const east = (Number(numeric[2]) * 60 + Number(numeric[3])) * 60;
  return [text.slice(0, numeric.index), numeric[1] === '+' ? 0 - east : east];
}

function daysInMonth(year: number, month: number): number {
  return new Date(Date.UTC(year, month, 0)).getUTCDate();
}

/** Fields coarser than those given are today's; finer ones are the earliest or the latest possible. */
function readCalendarDate(
  text: ByteString,
  formats: string[],
  now: number,
  edge: 'first' | 'last',
): HgDate | undefined {
  const [rest, offset] = splitTimeZone(text);
  const today = formatDate(localDate(now), '%Y %m %d').split(' ').map(Number);
  for (const format of formats) {
    const fields = readFields(rest, format);
    if (!fields) continue;
    const coarsest = fields.findIndex((field) => field !== undefined);
    const fill = (index: number, first: number, last: number) =>
      fields[index] ?? (index < coarsest ? today[index]! : edge === 'first' ? first : last);
    const year = fill(0, 0, 0);
    const month = fill(1, 1, 12);
    const day = fill(2, 1, daysInMonth(year, month));
    if (day > daysInMonth(year, month)) continue;
    const parts = [year, month - 1, day, fill(3, 0, 23), fill(4, 0, 59), fill(5, 0, 59)] as const;
    if (offset === undefined) return localDate(new Date(...parts).getTime() / 1000);
    return { time: Date.UTC(...parts) / 1000 + offset, offset };
  }
  return undefined;
}

function readDate(spec: ByteString, formats: string[], now: number, edge: 'first' | 'last'): HgDate {
  let text = trim(spec);
  if (text === 'now') return localDate(now);
  if (text === 'today' || text === 'yesterday')
    text = formatDate(localDate(text === 'today' ? now : now - DAY), '%Y-%m-%d');
  const [time, offset, ...extra] = text.split(' ').map(parseInteger);
  const isRaw = time !== undefined && offset !== undefined && !extra.length;
  const date = isRaw ? { time, offset } : readCalendarDate(text, formats, now, edge);
  if (!date) throw new ParseError(`invalid date: ${quote(text)}`);
  if (date.time < -0x80000000 || date.time > 0x7fffffff) throw new ParseError(`date exceeds 32 bits: ${date.time}`);
  if (date.offset < -50400 || date.offset > 43200) throw new ParseError(`impossible time zone offset: ${date.offset}`);
  return date;
}

export function parseDate(spec: ByteString, now: number): HgDate {
  return spec ? readDate(spec, FORMATS, now, 'first') : { time: 0, offset: 0 };
}

/** Reads `DATE`, `<DATE`, `>DATE`, `DATE to DATE` or `-DAYS` as a test of a time. */
export function parseDateRange(spec: ByteString, now: number): (time: number) => boolean {
  const text = trim(spec);
  const first = (date: ByteString) => readDate(date, RANGE_FORMATS, now, 'first').time;
  const last = (date: ByteString) => readDate(date, RANGE_FORMATS, now, 'last').time;
  const between = (start: number, end: number) => (time: number) => time >= start && time <= end;
  if (!text) throw new HgError('INPUT', 'dates cannot consist entirely of whitespace');
  if (text === '<' || text === '>') throw new HgError('INPUT', `invalid day spec, use '${text}DATE'`);
  if (text[0] === '<') return between(-Infinity, last(text.slice(1)));
  if (text[0] === '>') return between(first(text.slice(1)), Infinity);
  if (text[0] === '-') {
    const days = parseInteger(text.slice(1));
    if (days === undefined) throw new HgError('INPUT', `invalid day spec: ${text.slice(1)}`);
    if (days < 0) throw new HgError('INPUT', `${text.slice(1)} must be nonnegative (see 'hg help dates')`);
    return between(now - days * DAY, Infinity);
  }
  const [start = text, end = start] = text.split(' to ');
  return between(first(start), last(end));
}
