/** Filters are the functions of one value, which `|` applies. One with an empty summary is left out of the help. */
import { toBytes, toHex } from '../../foundation/base/bytes';
import { formatDate, formatRawDate } from '../../foundation/base/date-format';
import { basename } from '../../foundation/base/paths';
import { emailOf, emailUserOf, personOf, shortUserOf } from '../../foundation/base/people';
import {
  escapeBytes,
  firstLine,
  percentEncode,
  splitLines,
  splitOnce,
  trimEnd,
  trimStart,
} from '../../foundation/base/strings';
import { type ByteString, shortNode } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';
import { toCbor, toJson } from './serialize';
import { describeAge, escapeHtml, escapeXml, fill, indentLines, MINUTE_FORMAT, RFC_3339_FORMAT } from './text';
import { Collection, DateValue, isBlank, listOf, toDate, toText, unwrap, type Value, WrongKind } from './values';

export interface Filter {
  summary: string;
  apply(value: Value, ui: Ui): Value;
}

const ofText = (summary: string, apply: (text: ByteString, ui: Ui) => Value): Filter => ({
  summary,
  apply: (value, ui) => apply(toText(value), ui),
});

const dateAs = (summary: string, format: string): Filter => ({
  summary,
  apply: (value, ui) => formatDate(toDate(value, ui), format),
});

function asCollection(value: Value, complaint: string): Collection {
  const plain = unwrap(value);
  if (plain instanceof Collection) return plain;
  throw new WrongKind(complaint);
}

function commonFolder(paths: ByteString[]): ByteString {
  const [first = [], ...others] = paths.map((path) => trimStart(path, '/').split('/').slice(0, -1));
  const shared = first.findIndex((part, index) => others.some((other) => other[index] !== part));
  return first.slice(0, shared < 0 ? undefined : shared).join('/');
}

function folderOf(path: ByteString): ByteString {
  const start = path.slice(0, path.lastIndexOf('/') + 1);
  return trimEnd(start, '/') || start;
}

function permissionsOf(flags: ByteString): ByteString {
  if (flags.includes('l')) return 'lrwxrwxrwx';
  return flags.includes('x') ? '-rwxr-xr-x' : '-rw-r--r--';
}

function reverse(value: Value): Value {
  const plain = unwrap(value);
  if (!(plain instanceof Collection) || plain.options.keys || plain.options.kind === 'revset')
    throw new WrongKind('not reversible');
  return listOf([...plain.members].reverse(), 'item');
}

const FILTERS: Record<string, Filter> = {
  addbreaks: ofText('Puts <br/> before each newline.', (text) => text.replaceAll('\n', '<br/>\n')),
  age: { summary: 'How long ago a date was.', apply: (value, ui) => describeAge(toDate(value, ui), ui.host.now()) },
  basename: ofText('The last part of a path.', basename),
  cbor: { summary: 'Any value in CBOR.', apply: toCbor },
  commondir: {
    summary: 'The folder that a list of paths share.',
    apply: (value) =>
      isBlank(value) ? '' : commonFolder(asCollection(value, 'argument is not a list of text').members.map(toText)),
  },
  count: {
    summary: 'The length of a list or text.',
    apply(value) {
      const plain = unwrap(value);
      // A date counts as its time and its zone.
      if (plain instanceof DateValue) return 2;
      return typeof plain === 'string' ? plain.length : asCollection(plain, 'not countable').items.length;
    },
  },
  dirname: ofText('A path without its last part.', folderOf),
  domain: ofText('The domain of an email address.', (text) => splitOnce(splitOnce(text, '@')[1] ?? '', '>')[0]),
  email: ofText('The email address in a user.', emailOf),
  emailuser: ofText('The part of an email address before @.', emailUserOf),
  escape: ofText('Escapes text for HTML.', escapeHtml),
  fill68: ofText('Wraps text at 68 columns.', (text, ui) => fill(text, 68, ui.encoding)),
  fill76: ofText('Wraps text at 76 columns.', (text, ui) => fill(text, 76, ui.encoding)),
  firstline: ofText('The first line.', firstLine),
  hex: ofText('Bytes as hex digits.', (text) => toHex(toBytes(text))),
  hgdate: { summary: 'A date as seconds and offset.', apply: (value, ui) => formatRawDate(toDate(value, ui)) },
  isodate: dateAs('A date like 2024-03-09 17:45 +0100.', MINUTE_FORMAT),
  isodatesec: dateAs('A date like 2024-03-09 17:45:30 +0100.', '%Y-%m-%d %H:%M:%S %1%2'),
  json: { summary: 'Any value in JSON.', apply: (value, ui) => toJson(value, ui.encoding, true) },
  lower: ofText('Text in small letters.', (text, ui) => ui.encoding.lower(text)),
  nonempty: ofText('(none) in place of empty text.', (text) => text || '(none)'),
  obfuscate: ofText('Text as XML entities.', (text, ui) =>
    Array.from(ui.encoding.shown(text), (letter) => `&#${letter.codePointAt(0)};`).join(''),
  ),
  permissions: ofText('', permissionsOf),
  person: ofText('The name before an email address.', personOf),
  reverse: { summary: 'A list in reverse order.', apply: reverse },
  revescape: ofText('Escapes a name for a URL, slashes twice.', (text) =>
    percentEncode(text, '/@').replaceAll('/', '%252F'),
  ),
  rfc3339date: dateAs('A date like 2024-03-09T17:45:30+01:00.', RFC_3339_FORMAT),
  rfc822date: dateAs('A date like Sat, 09 Mar 2024 17:45:30 +0100.', '%a, %d %b %Y %H:%M:%S %1%2'),
  short: ofText('The first 12 digits of a hash.', shortNode),
  shortbisect: ofText('One letter for a state in a bisection.', (label) => label[0]?.toUpperCase() ?? ' '),
  shortdate: dateAs('A date like 2024-03-09.', '%Y-%m-%d'),
  slashpath: ofText('A path with forward slashes.', (path) => path),
  splitlines: ofText('Text as a list of lines.', (text) => listOf(splitLines(text), 'line')),
  stringescape: ofText('', escapeBytes),
  stringify: ofText('Any value as text.', (text) => text),
  stripdir: ofText('The folder of a path, or the path if it has none.', (path) => folderOf(path) || path),
  tabindent: ofText('Puts a tab before each line but the first.', (text) => indentLines(text, '\t')),
  upper: ofText('Text in capitals.', (text, ui) => ui.encoding.upper(text)),
  urlescape: ofText('Escapes text for a URL.', (text) => percentEncode(text)),
  user: ofText('A short form of a user.', shortUserOf),
  utf8: ofText('Text converted to UTF-8.', (text, ui) => ui.encoding.fromLocal(text)),
  xmlescape: ofText('', escapeXml),
};

export const templateFilters = new Map(Object.entries(FILTERS));
