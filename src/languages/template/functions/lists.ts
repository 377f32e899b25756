/** Functions on lists and dictionaries. */
import { attempt, ParseError } from '../../../foundation/base/errors';
import { compare, parseInteger } from '../../../foundation/base/strings';
import type { Call, TemplateFunction } from '../call';
import {
  Collection,
  Compound,
  DateValue,
  describeValue,
  isTrue,
  Item,
  listOf,
  memberOf,
  notDictionary,
  toText,
  unwrap,
  type Value,
} from '../values';

/** Text counts as a list of its bytes. */
function asCollection(value: Value, hint?: string): Collection {
  const plain = unwrap(value);
  if (plain instanceof Collection) return plain;
  if (typeof plain === 'string') return listOf(plain.split(''), 'item');
  throw new ParseError(
    `${plain instanceof DateValue ? 'date' : describeValue(plain)} is not iterable`,
    undefined,
    hint,
  );
}

/** A needle that cannot be evaluated is in nothing, and nothing is in a value that is neither text nor a list. */
export function contains(haystack: Value, findNeedle: () => Value): boolean {
  const needle = attempt(() => toText(findNeedle()), 'PARSE');
  const plain = unwrap(haystack);
  if (needle === undefined) return false;
  if (typeof plain === 'string') return plain.includes(needle);
  if (!(plain instanceof Collection) || isRecords(haystack)) return false;
  const wanted = plain.options.holdsNumbers ? parseInteger(needle) : needle;
  return plain.members.some((member) => unwrap(member) === wanted);
}

function isRecords(value: Value): boolean {
  return value instanceof Compound || (value instanceof Collection && value.options.kind === 'records');
}

/** The largest member for a `sign` of 1, and the smallest for -1. It keeps its fields. */
function extreme(call: Call, sign: 1 | -1): Value {
  const hint = `${call.name} first argument should be an iterable`;
  const value = call.value(0);
  if (isRecords(value)) throw new ParseError('not comparable', undefined, hint);
  const given = unwrap(value);
  const list = asCollection(given, hint);
  const keys = list.members.map(unwrap).map((member) => (typeof member === 'number' ? member : toText(member)));
  if (!keys.length)
    throw new ParseError(typeof given === 'string' ? 'empty string' : 'empty sequence', undefined, hint);
  const best = keys.reduce<number>((found, key, index) => (compare(key, keys[found]!) === sign ? index : found), 0);
  if (typeof given === 'string' || list.options.kind === 'texts') return keys[best]!;
  return new Item(keys[best]!, list.items[best]!.mapping);
}

function filter(call: Call): Value {
  const source = call.value(0);
  if (isRecords(source)) throw new ParseError('not filterable without template');
  const given = unwrap(source);
  if (typeof given === 'string') throw new ParseError(`${describeValue(given)} is not filterable`);
  const list = asCollection(given);
  const test = call.args[1];
  const passes = ({ value, mapping }: Item) => isTrue(test ? test.evaluate(call.scope.with(mapping)) : value);
  return list.pick(list.items.flatMap((item, index) => (passes(item) ? [index] : [])));
}

function get(call: Call): Value {
  const given = call.value(0);
  const dictionary = unwrap(given);
  if (!isRecords(given) && dictionary instanceof Collection && dictionary.options.keys)
    return memberOf(dictionary, call.text(1));
  throw notDictionary(dictionary, 'get() expects a dict as first argument');
}

function join(call: Call): Value {
  const list = call.value(0);
  const separator = call.has(1) ? call.text(1) : ' ';
  // Records without a look of their own are refused even where there are none.
  if (list instanceof Compound || (isRecords(list) && !isTrue(list))) return toText(list);
  const parts = asCollection(list).items.map((item) => item.show());
  return parts.join(separator);
}

export const LIST_FUNCTIONS: Record<string, TemplateFunction> = {
  filter: {
    usage: 'list[, test]',
    summary: 'The members that are not empty, or for which the test is not.',
    arity: [1, 2],
    run: filter,
  },
  get: {
    usage: 'dict, key',
    summary: 'A member of a dictionary.',
    arity: [2, 2],
    miscounted: () => 'get() expects two arguments',
    run: get,
  },
  join: { usage: 'list, separator', summary: 'The members with a separator between.', arity: [1, 2], run: join },
  max: { usage: 'list', summary: 'The largest member.', arity: [1, 1], run: (call) => extreme(call, 1) },
  min: { usage: 'list', summary: 'The smallest member.', arity: [1, 1], run: (call) => extreme(call, -1) },
};
