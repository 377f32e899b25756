import type { ByteString } from './types';

export interface HgDate {
  /** Seconds since 1970. */
  readonly time: number;
  /** Seconds west of UTC. */
  readonly offset: number;
}

export const EPOCH: HgDate = { time: 0, offset: 0 };

export const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);
export const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

const DAY_MS = 86_400_000;
/** `hg` takes only times that fit a signed 32-bit number. */
export const SMALLEST_TIME = -0x80000000;
export const LARGEST_TIME = 0x7fffffff;

/** A time with the offset that this machine's time zone has then. */
export function localDate(time: number): HgDate {
  return { time, offset: new Date(time * 1000).getTimezoneOffset() * 60 };
}

const twoDigits = (value: number) => (value < 10 ? `0${value}` : `${value}`);
const dayOfYear = (date: Date) => Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear(), 0)) / DAY_MS);
const hour12 = (date: Date) => date.getUTCHours() % 12 || 12;
const daysSinceMonday = (date: Date) => (date.getUTCDay() + 6) % 7;
/** An ISO week belongs to the year of its Thursday. */
const isoThursday = (date: Date) => new Date(date.getTime() + (3 - daysSinceMonday(date)) * DAY_MS);
const zoneHours = (offset: number) => (offset > 0 ? '-' : '+') + twoDigits(Math.floor(Math.abs(offset) / 3600));
const zoneMinutes = (offset: number) => twoDigits(Math.floor(Math.abs(offset) / 60) % 60);

/** `date` holds the wall-clock time in its UTC fields. */
type Field = (date: Date, offset: number) => string | number;

const FIELDS: Record<string, Field> = {
  a: (date) => WEEKDAYS[date.getUTCDay()]!.slice(0, 3),
  A: (date) => WEEKDAYS[date.getUTCDay()]!,
  b: (date) => MONTHS[date.getUTCMonth()]!.slice(0, 3),
  B: (date) => MONTHS[date.getUTCMonth()]!,
  C: (date) => Math.floor(date.getUTCFullYear() / 100),
  d: (date) => twoDigits(date.getUTCDate()),
  e: (date) => String(date.getUTCDate()).padStart(2),
  f: () => '000000',
  g: (date) => twoDigits(isoThursday(date).getUTCFullYear() % 100),
  G: (date) => isoThursday(date).getUTCFullYear(),
  H: (date) => twoDigits(date.getUTCHours()),
  I: (date) => twoDigits(hour12(date)),
  j: (date) => String(dayOfYear(date) + 1).padStart(3, '0'),
  k: (date) => String(date.getUTCHours()).padStart(2),
  l: (date) => String(hour12(date)).padStart(2),
  m: (date) => twoDigits(date.getUTCMonth() + 1),
  M: (date) => twoDigits(date.getUTCMinutes()),
  n: () => '\n',
  p: (date) => (date.getUTCHours() < 12 ? 'AM' : 'PM'),
  P: (date) => (date.getUTCHours() < 12 ? 'am' : 'pm'),
  s: (date) => date.getTime() / 1000 + localDate(date.getTime() / 1000).offset,
  S: (date) => twoDigits(date.getUTCSeconds()),
  t: () => '\t',
  u: (date) => daysSinceMonday(date) + 1,
  U: (date) => twoDigits(Math.floor((dayOfYear(date) + 7 - date.getUTCDay()) / 7)),
  V: (date) => twoDigits(Math.floor(dayOfYear(isoThursday(date)) / 7) + 1),
  w: (date) => date.getUTCDay(),
  W: (date) => twoDigits(Math.floor((dayOfYear(date) + 7 - daysSinceMonday(date)) / 7)),
  y: (date) => twoDigits(date.getUTCFullYear() % 100),
  Y: (date) => date.getUTCFullYear(),
  z: (_, offset) => zoneHours(offset) + zoneMinutes(offset),
  Z: () => '',
  1: (_, offset) => zoneHours(offset),
  2: (_, offset) => zoneMinutes(offset),
  '%': () => '%',
};

const SHORTHANDS: Record<string, string> = {
  c: '%a %b %e %H:%M:%S %Y',
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  h: '%b',
  r: '%I:%M:%S %p',
  R: '%H:%M',
  T: '%H:%M:%S',
  x: '%m/%d/%y',
  X: '%H:%M:%S',
};

/** `^` asks for capitals, `_` for padding with spaces, and `-` for no padding. */
function withModifier(field: Field, modifier: string): Field {
  if (modifier === '^') return (date, offset) => String(field(date, offset)).toUpperCase();
  const padding = modifier === '_' ? ' ' : '';
  const repad = (zeros: string) => padding.repeat(zeros.length);
  return (date, offset) => String(field(date, offset)).replace(/^[0 ]+(?=\d)/, repad);
}

function compileFormat(format: string): Field[] {
  // Splitting at a captured group leaves plain text at even indexes, and fields such as `%-d` at odd ones.
  return format.split(/(%[-_^]?[^])/).flatMap((part, index): Field[] => {
    const code = index % 2 ? part.at(-1)! : '';
    if (SHORTHANDS[code]) return compileFormat(SHORTHANDS[code]);
    const field = FIELDS[code];
    if (!field) return part ? [() => part] : [];
    const modifier = part.slice(1, -1);
    return [modifier ? withModifier(field, modifier) : field];
  });
}

const compiledFormats = new Map<string, Field[]>();

/**
 * The default format, `Mon Feb 01 16:42:50 2021 +0300`. `log` needs it for every changeset, so it is cut from the
 * native `Mon, 01 Feb 2021 16:42:50 GMT`, which is faster than going field by field.
 */
function formatByDefault(wallClock: Date, offset: number): string {
  const native = wallClock.toUTCString();
  // The parts keep their spaces, which saves joining more strings.
  const weekday = native.slice(0, 3);
  const month = native.slice(7, 12);
  const day = native.slice(5, 8);
  const clock = native.slice(17, 26);
  const year = native.slice(12, 17);
  return weekday + month + day + clock + year + zoneHours(offset) + zoneMinutes(offset);
}

/** Takes `strftime` fields, and `%1` and `%2` for the hours and minutes of the time zone. */
export function formatDate({ time, offset }: HgDate, format?: string): ByteString {
  const seconds = Math.max(SMALLEST_TIME, Math.min(LARGEST_TIME, Math.floor(time - offset)));
  const wallClock = new Date(seconds * 1000);
  if (format === undefined) return formatByDefault(wallClock, offset);
  let fields = compiledFormats.get(format);
  if (!fields) {
    fields = compileFormat(format);
    compiledFormats.set(format, fields);
  }
  let text = '';
  for (const field of fields) text += field(wallClock, offset);
  return text;
}

export function formatShortDate(date: HgDate): ByteString {
  return formatDate(date, '%Y-%m-%d');
}

/** `TIME OFFSET`, as changesets and patches hold a date. */
export function formatRawDate({ time, offset }: HgDate): ByteString {
  return `${Math.trunc(time)} ${offset}`;
}
