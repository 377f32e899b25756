/** Functions that make or search text. */
import { formatDate, localDate } from '../../../foundation/base/date-format';
import { splitTimeZone } from '../../../foundation/base/date-parse';
import { ParseError } from '../../../foundation/base/errors';
import { compileRegExp, RegExpSyntaxError } from '../../../foundation/base/regexp';
import { trim, words } from '../../../foundation/base/strings';
import { type ByteString, shortNode } from '../../../foundation/base/types';
import type { Call, TemplateFunction } from '../call';
import { fill, indentLines } from '../text';
import { Compound, DateValue, dictOf, NO_MATCH, toDate, toInteger, unwrap, type Value } from '../values';
import { rstToHtml, rstToText } from './rst';

const USUAL_FILL_WIDTH = 76;

/** `hg` keeps these names for itself, and refuses them as groups of a search. */
const RESERVED_NAMES = ['cache', 'ctx', 'fctx', 'repo', 'revcache', 'ui'];

const withoutColor = (text: ByteString) => text.replace(/\x1b\[[\d;]*m/g, '');

/** A zone is a name such as `UTC` or `+0530`, or an offset in seconds. */
function offsetOf(zone: Value): number {
  if (typeof zone === 'string') {
    const [rest, offset] = splitTimeZone(zone);
    if (!rest && offset !== undefined) return offset;
  }
  return toInteger(zone, 'localdate expects a timezone');
}

function localize(call: Call): Value {
  const { time } = toDate(call.value(0), call.scope.ui, 'localdate expects a date information');
  return new DateValue(call.has(1) ? { time, offset: offsetOf(unwrap(call.value(1))) } : localDate(time));
}

function pad(call: Call): Value {
  const { encoding } = call.scope.ui;
  const width = call.integer(1, 'pad() expects an integer width');
  const text = call.text(0);
  const filler = call.has(2) ? call.text(2) : ' ';
  if (withoutColor(filler).length !== 1) throw new ParseError('pad() expects a single fill character');
  const missing = width - encoding.width(withoutColor(text));
  const isAtLeft = call.boolean(3);
  if (missing < 0) return call.boolean(4) ? encoding.truncate(withoutColor(text), width, '', isAtLeft) : text;
  return isAtLeft ? filler.repeat(missing) + text : text + filler.repeat(missing);
}

const patternOf = (call: Call) =>
  compileRegExp(call.text(0), '', () => new ParseError(`${call.name} got an invalid pattern: ${call.text(0)}`));

function search(call: Call): Value {
  const pattern = patternOf(call);
  const reserved = [...pattern.groupNames.keys()].find((name) => RESERVED_NAMES.includes(name));
  if (reserved) throw new ParseError(`invalid group '${reserved}' in search pattern: ${call.text(0)}`);
  const groups = pattern.search(call.text(1))?.groups;
  if (!groups) return NO_MATCH;
  const named = Array.from(pattern.groupNames, ([name, number]): [string, Value] => [name, groups[number] ?? null]);
  const entries = [...groups.map((group, number): [string, Value] => [String(number), group ?? null]), ...named];
  return new Compound(dictOf(entries), { fields: Object.fromEntries(entries) }, () => groups[0]!);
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

function fillText(call: Call): Value {
  const text = call.text(0);
  const width = call.has(1) ? call.integer(1, 'fill expects an integer width') : USUAL_FILL_WIDTH;
  return fill(text, width, call.scope.ui.encoding, call.text(2), call.text(3));
}

function separate(call: Call): Value {
  const parts = call.args.slice(1).map((_, index) => call.text(index + 1));
  return parts.filter(Boolean).join(call.text(0));
}

function word(call: Call): Value {
  const all = call.has(2) ? call.text(1).split(call.text(2)) : words(call.text(1));
  return all.at(call.integer(0, 'word expects an integer index')) ?? '';
}

export const TEXT_FUNCTIONS: Record<string, TemplateFunction> = {
  date: {
    usage: 'date[, format]',
    summary: 'Formats a date with strftime fields.',
    arity: [1, 2],
    run: (call) =>
      formatDate(
        toDate(call.value(0), call.scope.ui, 'date expects a date information'),
        call.has(1) ? call.text(1) : undefined,
      ),
  },
  localdate: {
    usage: 'date[, zone]',
    summary: 'The date in another time zone, or the local one.',
    arity: [1, 2],
    run: localize,
  },
  fill: {
    usage: 'text[, width[, first[, rest]]]',
    summary: 'Wraps paragraphs, with indents for the first line and the rest.',
    arity: [1, 4],
    run: fillText,
  },
  formatnode: {
    usage: 'node',
    summary: 'The start of a hash, or all of it with --debug.',
    arity: [1, 1],
    run: (call) => (call.scope.ui.isDebug ? call.text(0) : shortNode(call.text(0))),
  },
  indent: {
    usage: 'text, indent[, first]',
    summary: 'Indents each line that is not blank.',
    arity: [2, 3],
    miscounted: () => 'indent() expects two or three arguments',
    run: (call) => indentLines(call.text(0), call.text(1), call.text(call.has(2) ? 2 : 1)),
  },
  label: {
    usage: 'label, text',
    summary: 'Gives text a label, for colour.',
    arity: [2, 2],
    run: (call) => call.scope.ui.label(call.text(1), call.word(0)),
  },
  pad: {
    usage: "text, width[, fillchar=' '[, left=False[, truncate=False]]]",
    summary: 'Pads text to a width.',
    arity: [2, 5],
    miscounted: () => 'pad() expects two to four arguments',
    parameters: ['text', 'width', 'fillchar', 'left', 'truncate'],
    run: pad,
  },
  rstdoc: {
    usage: 'text, style',
    summary: 'Formats reStructuredText as plain text or html.',
    arity: [2, 2],
    run: (call) =>
      call.text(1) === 'html' ? rstToHtml(call.text(0)) : rstToText(call.text(0), call.scope.ui.encoding),
  },
  search: {
    usage: 'regex, text',
    summary: 'The first match. Inside %, {1} and {name} are its groups.',
    arity: [2, 2],
    run: search,
  },
  separate: {
    usage: 'separator, ...',
    summary: 'The arguments that are not empty, with a separator between.',
    arity: [1, Infinity],
    miscounted: () => 'separate expects at least one argument',
    run: separate,
  },
  startswith: {
    usage: 'prefix, text',
    summary: 'The text if it starts with the prefix.',
    arity: [2, 2],
    run: (call) => (call.text(1).startsWith(call.text(0)) ? call.text(1) : ''),
  },
  strip: {
    usage: 'text[, characters]',
    summary: 'Text without white space, or the characters, at its ends.',
    arity: [1, 2],
    run: (call) => trim(call.text(0), call.has(1) ? call.text(1) : undefined),
  },
  sub: { usage: 'regex, replacement, text', summary: 'Replaces each match.', arity: [3, 3], run: substitute },
  word: {
    usage: 'index, text[, separator]',
    summary: 'One word of a text, counted from 0.',
    arity: [2, 3],
    miscounted: (count) => `word expects two or three arguments, got ${count}`,
    run: word,
  },
};
