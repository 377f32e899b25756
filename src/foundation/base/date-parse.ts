/** Dates and date ranges as a user types them; see `hg help dates`. `now` is in seconds since 1970. */
import {
  formatDate,
  formatShortDate,
  type HgDate,
  LARGEST_TIME,
  localDate,
  MONTHS,
  SMALLEST_TIME,
  WEEKDAYS,
} from './date-format';
import { HgError, ParseError } from './errors';
import { parseInteger, quote, trim } from './strings';
import type { ByteString } from './types';

const HOUR = 3600;
const DAY = 24 * HOUR;
const EASTERNMOST_OFFSET = -14 * HOUR;
const WESTERNMOST_OFFSET = 12 * HOUR;
/** Each word's index is how many days ago it is. */
const RECENT_DAYS = ['today', 'yesterday'];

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

const UNITS = ['year', 'month', 'day', 'hour', 'minute', 'second'] as const;
type Unit = (typeof UNITS)[number];
/** Only the units that a text gives. */
type CalendarFields = Partial<Record<Unit, number>>;
/** Which moment of a period such as `2021-03` is meant. */
type Edge = 'first' | 'last';

/** As in POSIX, `69` to `99` are in the 1900s, and `00` to `68` in the 2000s. */
function fullYear(shortYear: number): number {
  return shortYear + (shortYear < 69 ? 2000 : 1900);
}

function readFields(text: string, format: string): CalendarFields | undefined {
  const source = format.replace(/%(.)/g, (_, code: string) => `(?<${code}>${FIELD_PATTERNS[code]})`);
  const found = new RegExp(`^${source.replaceAll(' ', '\\s+')}$`, 'i').exec(text)?.groups;
  if (!found) return undefined;
  const number = (code: string) => (found[code] === undefined ? undefined : Number(found[code]));
  const afternoonHours = found.p?.toLowerCase() === 'pm' ? 12 : 0;
  return {
    year: found.y ? fullYear(Number(found.y)) : number('Y'),
    month: found.b ? abbreviations(MONTHS).indexOf(found.b.toLowerCase()) + 1 : number('m'),
    day: number('d'),
    hour: found.I ? (Number(found.I) % 12) + afternoonHours : number('H'),
    minute: number('M'),
    second: number('S'),
  };
}

/** Takes a time zone off the end of a date. */
export function splitTimeZone(text: ByteString): [rest: ByteString, offset?: number] {
  const named = /\s*(GMT|UTC)$|(?<=\d)Z$/.exec(text);
  if (named) return [text.slice(0, named.index), 0];
  const numeric = /\s*([-+])(\d\d):?(\d\d)$/.exec(text);
  if (!numeric) return [text];
  const [, sign, hours, minutes] = numeric;
  const seconds = Number(hours) * HOUR + Number(minutes) * 60;
  // Subtracting from 0 keeps `+0000` from becoming -0.
  return [text.slice(0, numeric.index), sign === '+' ? 0 - seconds : seconds];
}

function daysInMonth(year: number, month: number): number {
  return new Date(Date.UTC(year, month, 0)).getUTCDate();
}

/** Units that are larger than any given one are today's: `Mar 5` is in this year, and `12:00` is today. */
function withToday(given: CalendarFields, now: number): CalendarFields {
  const today = formatDate(localDate(now), '%Y %m %d').split(' ').map(Number);
  const fields = { ...given };
  for (const [index, unit] of UNITS.entries()) {
    if (given[unit] !== undefined) break;
    fields[unit] = today[index];
  }
  return fields;
}

/** The first or last second of the period that the fields name. Undefined if the month has no such day. */
function edgeOf(fields: CalendarFields, edge: Edge, offset: number | undefined): HgDate | undefined {
  const value = (unit: Unit, first: number, last: number) => fields[unit] ?? (edge === 'first' ? first : last);
  const year = fields.year!;
  const month = value('month', 1, 12);
  const lastDay = daysInMonth(year, month);
  const day = value('day', 1, lastDay);
  if (day > lastDay) return undefined;
  const parts = [year, month - 1, day, value('hour', 0, 23), value('minute', 0, 59), value('second', 0, 59)] as const;
  if (offset === undefined) return localDate(new Date(...parts).getTime() / 1000);
  return { time: Date.UTC(...parts) / 1000 + offset, offset };
}

function readCalendarDate(text: ByteString, formats: string[], now: number, edge: Edge): HgDate | undefined {
  const [rest, offset] = splitTimeZone(text);
  for (const format of formats) {
    const fields = readFields(rest, format);
    const date = fields && edgeOf(withToday(fields, now), edge, offset);
    if (date) return date;
  }
  return undefined;
}

/** Reads `TIME OFFSET`, as changesets hold a date. */
function readRawDate(text: ByteString): HgDate | undefined {
  const [time, offset, ...extra] = text.split(' ').map(parseInteger);
  return time === undefined || offset === undefined || extra.length ? undefined : { time, offset };
}

function readDate(spec: ByteString, formats: string[], now: number, edge: Edge): HgDate {
  const trimmed = trim(spec);
  if (trimmed === 'now') return localDate(now);
  const daysAgo = RECENT_DAYS.indexOf(trimmed);
  const text = daysAgo < 0 ? trimmed : formatShortDate(localDate(now - daysAgo * DAY));
  const date = readRawDate(text) ?? readCalendarDate(text, formats, now, edge);
  if (!date) throw new ParseError(`invalid date: ${quote(text)}`);
  if (date.time < SMALLEST_TIME || date.time > LARGEST_TIME) throw new ParseError(`date exceeds 32 bits: ${date.time}`);
  if (date.offset < EASTERNMOST_OFFSET || date.offset > WESTERNMOST_OFFSET)
    throw new ParseError(`impossible time zone offset: ${date.offset}`);
  return date;
}

export function parseDate(spec: ByteString, now: number): HgDate {
  return spec ? readDate(spec, FORMATS, now, 'first') : { time: 0, offset: 0 };
}

/** Like `parseDate`, but also takes a whole year or month, and gives its first second. */
export function parsePeriodStart(spec: ByteString, now: number): HgDate {
  return spec ? readDate(spec, RANGE_FORMATS, now, 'first') : parseDate(spec, now);
}

function readDayCount(text: ByteString): number {
  const days = parseInteger(text);
  if (days === undefined) throw new HgError('INPUT', `invalid day spec: ${text}`);
  if (days < 0) throw new HgError('INPUT', `${text} must be nonnegative (see 'hg help dates')`);
  return days;
}

/** The dates at the two ends of `DATE`, `<DATE`, `>DATE` or `DATE to DATE`. An open end is missing. */
function splitRange(text: ByteString): { from?: ByteString; to?: ByteString } {
  const [, sign, date] = /^([<>])([^]*)/.exec(text) ?? [];
  if (sign && !date) throw new HgError('INPUT', `invalid day spec, use '${sign}DATE'`);
  if (sign) return sign === '<' ? { to: date } : { from: date };
  const [from, to = from] = text.split(' to ');
  return { from, to };
}

/** Reads `DATE`, `<DATE`, `>DATE`, `DATE to DATE` or `-DAYS` as a test of a time. Both ends are included. */
export function parseDateRange(spec: ByteString, now: number): (time: number) => boolean {
  const text = trim(spec);
  if (!text) throw new HgError('INPUT', 'dates cannot consist entirely of whitespace');
  if (text.startsWith('-')) {
    const since = now - readDayCount(text.slice(1)) * DAY;
    return (time) => time >= since;
  }
  const { from, to } = splitRange(text);
  const start = from === undefined ? -Infinity : readDate(from, RANGE_FORMATS, now, 'first').time;
  const end = to === undefined ? Infinity : readDate(to, RANGE_FORMATS, now, 'last').time;
  return (time) => time >= start && time <= end;
}
