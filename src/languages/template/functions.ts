/** Functions on text, numbers and lists. */
import { formatDate, localDate } from '../../foundation/base/date-format';
import { splitTimeZone } from '../../foundation/base/date-parse';
import { HgError, ParseError } from '../../foundation/base/errors';
import { compileRegExp, RegExpSyntaxError } from '../../foundation/base/regexp';
import { compare, parseInteger, trim, words } from '../../foundation/base/strings';
import { type Call, defineFunction as define, type TemplateFunction } from './call';
import { fill, formatRst, indentLines } from './text';
import {
  Collection,
  DateValue,
  describeValue,
  dictOf,
  isTrue,
  Item,
  listOf,
  toDate,
  toInteger,
  toText,
  unwrap,
  type Value,
} from './values';

export function notIterable(value: Value, hint?: string): ParseError {
  return new ParseError(
    unwrap(value) instanceof DateValue ? 'date is not iterable' : `${describeValue(value)} is not iterable`,
    undefined,
    hint,
  );
}

/** Text counts as a list of its bytes. */
function membersOf(value: Value, hint?: string): Collection {
  const plain = unwrap(value);
  if (plain instanceof Collection) return plain;
  if (typeof plain === 'string') return listOf(plain.split(''), 'item');
  throw notIterable(value, hint);
}

export function memberOf(dictionary: Collection, key: string): Value {
  const item = dictionary.items[dictionary.options.keys!.indexOf(key)];
  return item ? itemAsValue(item) : null;
}

/** An entry shows as its value once it is taken out of its collection. */
function itemAsValue({ value, mapping }: Item): Value {
  return value instanceof Collection || value instanceof Item ? value : new Item(value, mapping);
}

function extreme(sign: 1 | -1): TemplateFunction['run'] {
  return (call) => {
    const hint = `${call.name} first argument should be an iterable`;
    const list = membersOf(call.value(0), hint);
    const keys = list.members.map(unwrap).map((member) => (typeof member === 'number' ? member : toText(member)));
    if (!keys.length)
      throw new ParseError(
        typeof unwrap(call.value(0)) === 'string' ? 'empty string' : 'empty sequence',
        undefined,
        hint,
      );
    const best = keys.reduce<number>((found, key, index) => (compare(key, keys[found]!) === sign ? index : found), 0);
    return new Item(keys[best]!, list.items[best]!.mapping);
  };
}

function contains(haystack: Value, needle: Value): boolean {
  const plain = unwrap(haystack);
  if (typeof plain === 'string') return plain.includes(toText(needle));
  const { members, options } = membersOf(plain);
  const wanted = options.holdsNumbers ? parseInteger(toText(needle)) : toText(needle);
  return members.some((member) => unwrap(member) === wanted);
}

function localize(call: Call): Value {
  const date = toDate(call.value(0), 'localdate expects a date information');
  if (!call.has(1)) return new DateValue(localDate(date.time));
  const zone = unwrap(call.value(1));
  const [rest, offset] = typeof zone === 'string' ? splitTimeZone(zone) : [];
  return new DateValue({
    time: date.time,
    offset: !rest && offset !== undefined ? offset : toInteger(zone, 'localdate expects a timezone'),
  });
}

function pad(call: Call): Value {
  const { encoding } = call.scope.ui;
  const width = call.integer(1, 'pad() expects an integer width');
  const text = call.text(0);
  const filler = call.has(2) ? call.text(2) : ' ';
  const visible = (painted: string) => painted.replace(/\x1b\[[\d;]*m/g, '');
  if (visible(filler).length !== 1) throw new ParseError('pad() expects a single fill character');
  const missing = width - encoding.width(visible(text));
  if (missing < 0) return call.boolean(4) ? encoding.truncate(visible(text), width, '', call.boolean(3)) : text;
  return call.boolean(3) ? filler.repeat(missing) + text : text + filler.repeat(missing);
}

const patternOf = (call: Call) =>
  compileRegExp(call.text(0), '', () => new ParseError(`${call.name} got an invalid pattern: ${call.text(0)}`));

function search(call: Call): Value {
  const pattern = patternOf(call);
  const reserved = [...pattern.groupNames.keys()].find((name) =>
    ['cache', 'ctx', 'fctx', 'repo', 'revcache', 'ui'].includes(name),
  );
  if (reserved) throw new ParseError(`invalid group '${reserved}' in search pattern: ${call.text(0)}`);
  const groups = pattern.search(call.text(1))?.groups;
  if (!groups) return null;
  const named = Array.from(pattern.groupNames, ([name, number]): [string, Value] => [name, groups[number] ?? null]);
  const entries = [...groups.map((group, number): [string, Value] => [String(number), group ?? null]), ...named];
  return new Item(dictOf(entries), { fields: Object.fromEntries(entries) }, () => groups[0]!);
}

function substitute(call: Call): Value {
  try {
    return patternOf(call).replaceAll(call.text(2), call.text(1));
  } catch (error) {
    throw error instanceof RegExpSyntaxError
      ? new ParseError(`sub got an invalid replacement: ${call.text(1)}`)
      : error;
  }
}

export function arithmetic(operator: string, left: Value, right: Value): number {
  const [first, second] = [left, right].map((value) => toInteger(value, 'arithmetic only defined on integers')) as [
    number,
    number,
  ];
  if (operator === '+' || operator === '-') return operator === '+' ? first + second : first - second;
  if (operator === '*') return first * second + 0;
  if (!second) throw new HgError('ABORT', 'division by zero is not defined');
  return operator === '/' ? Math.floor(first / second) + 0 : first - Math.floor(first / second) * second;
}

const branch = (call: Call, condition: boolean, index: number) => call.value(condition ? index : index + 1);

export const GENERAL_FUNCTIONS: Record<string, TemplateFunction> = {
  date: define('date[, format]', 'Formats a date with strftime fields.', [1, 2, 'one or two arguments'], (call) =>
    formatDate(toDate(call.value(0), 'date expects a date information'), call.has(1) ? call.text(1) : undefined),
  ),
  localdate: define(
    'date[, zone]',
    'The date in another time zone, or the local one.',
    [1, 2, 'one or two arguments'],
    localize,
  ),
  fill: define(
    'text[, width[, first[, rest]]]',
    'Wraps paragraphs, with indents for the first line and the rest.',
    [1, 4, 'one to four arguments'],
    (call) =>
      fill(
        call.text(0),
        call.has(1) ? call.integer(1, 'fill expects an integer width') : 76,
        call.scope.ui.encoding,
        call.text(2),
        call.text(3),
      ),
  ),
  filter: define(
    'list[, test]',
    'The members that are not empty, or for which the test is not.',
    [1, 2, 'one or two arguments'],
    (call) => {
      const list = unwrap(call.value(0));
      if (typeof list === 'string') throw new ParseError(`${describeValue(list)} is not filterable`);
      const passes = ({ value, mapping }: Item) =>
        isTrue(call.args[1] ? call.args[1].evaluate(call.scope.with(mapping)) : value);
      return membersOf(list).pick(membersOf(list).items.flatMap((item, index) => (passes(item) ? [index] : [])));
    },
  ),
  get: define('dict, key', 'A member of a dictionary.', [2, 2, '() expects two arguments'], (call) => {
    const dictionary = unwrap(call.value(0));
    if (dictionary instanceof Collection && dictionary.options.keys) return memberOf(dictionary, call.text(1));
    throw new ParseError(
      dictionary instanceof Collection ? 'not a dictionary' : `${describeValue(dictionary)} is not a dictionary`,
      undefined,
      'get() expects a dict as first argument',
    );
  }),
  if: define('test, then[, else]', 'Chooses by whether the test is empty.', [2, 3, 'two or three arguments'], (call) =>
    branch(call, call.boolean(0), 1),
  ),
  ifcontains: define(
    'needle, haystack, then[, else]',
    'Chooses by whether a list or text has the needle.',
    [3, 4, 'three or four arguments'],
    (call) => branch(call, contains(call.value(1), call.value(0)), 2),
  ),
  ifeq: define(
    'a, b, then[, else]',
    'Chooses by whether two values are the same text.',
    [3, 4, 'three or four arguments'],
    (call) => branch(call, call.text(0) === call.text(1), 2),
  ),
  indent: define(
    'text, indent[, first]',
    'Indents each line that is not blank.',
    [2, 3, '() expects two or three arguments'],
    (call) => indentLines(call.text(0), call.text(1), call.text(call.has(2) ? 2 : 1)),
  ),
  join: define('list, separator', 'The members with a separator between.', [1, 2, 'one or two arguments'], (call) => {
    const list = unwrap(call.value(0));
    const parts =
      list instanceof DateValue ? [list.time, list.offset] : membersOf(list).items.map((item) => item.show());
    return parts.join(call.has(1) ? call.text(1) : ' ');
  }),
  label: define('label, text', 'Gives text a label, for colour.', [2, 2, 'two arguments'], (call) =>
    call.scope.ui.label(call.text(1), call.word(0)),
  ),
  max: define('list', 'The largest member.', [1, 1, 'one argument'], extreme(1)),
  min: define('list', 'The smallest member.', [1, 1, 'one argument'], extreme(-1)),
  mod: define('a, b', 'The remainder of a / b.', [2, 2, 'two arguments'], (call) =>
    arithmetic('mod', call.value(0), call.value(1)),
  ),
  pad: define(
    "text, width[, fillchar=' '[, left=False[, truncate=False]]]",
    'Pads text to a width.',
    [2, 5, '() expects two to four arguments'],
    pad,
    ['text', 'width', 'fillchar', 'left', 'truncate'],
  ),
  rstdoc: define('text, style', 'Formats reStructuredText as plain text or html.', [2, 2, 'two arguments'], (call) =>
    formatRst(call.text(0), call.text(1) === 'html', call.scope.ui.encoding),
  ),
  search: define(
    'regex, text',
    'The first match. Inside %, {1} and {name} are its groups.',
    [2, 2, 'two arguments'],
    search,
  ),
  separate: define(
    'separator, ...',
    'The arguments that are not empty, with a separator between.',
    [1, Infinity, 'at least one argument'],
    (call) =>
      call.args
        .slice(1)
        .map((_, index) => call.text(index + 1))
        .filter(Boolean)
        .join(call.text(0)),
  ),
  startswith: define('prefix, text', 'The text if it starts with the prefix.', [2, 2, 'two arguments'], (call) =>
    call.text(1).startsWith(call.text(0)) ? call.text(1) : '',
  ),
  strip: define(
    'text[, characters]',
    'Text without white space, or the characters, at its ends.',
    [1, 2, 'one or two arguments'],
    (call) => trim(call.text(0), call.has(1) ? call.text(1) : undefined),
  ),
  sub: define('regex, replacement, text', 'Replaces each match.', [3, 3, 'three arguments'], substitute),
  word: {
    usage: 'index, text[, separator]',
    summary: 'One word of a text, counted from 0.',
    run(call) {
      if (call.args.length < 2 || call.args.length > 3)
        throw new ParseError(`word expects two or three arguments, got ${call.args.length}`);
      return (
        (call.has(2) ? call.text(1).split(call.text(2)) : words(call.text(1))).at(
          call.integer(0, 'word expects an integer index'),
        ) ?? ''
      );
    },
  },
};
