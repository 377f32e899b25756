/** Functions on lists and dictionaries. */
import { ParseError } from '../../../foundation/base/errors';
import { compare, parseInteger } from '../../../foundation/base/strings';
import type { Call, TemplateFunction } from '../call';
import {
  Collection,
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

export function contains(haystack: Value, needle: Value): boolean {
  const plain = unwrap(haystack);
  if (typeof plain === 'string') return plain.includes(toText(needle));
  const { members, options } = asCollection(plain);
  const wanted = options.holdsNumbers ? parseInteger(toText(needle)) : toText(needle);
  return members.some((member) => unwrap(member) === wanted);
}

/** The largest member for a `sign` of 1, and the smallest for -1. It keeps its fields. */
function extreme(call: Call, sign: 1 | -1): Value {
  const hint = `${call.name} first argument should be an iterable`;
  const given = unwrap(call.value(0));
  const list = asCollection(given, hint);
  const keys = list.members.map(unwrap).map((member) => (typeof member === 'number' ? member : toText(member)));
  if (!keys.length)
    throw new ParseError(typeof given === 'string' ? 'empty string' : 'empty sequence', undefined, hint);
  const best = keys.reduce<number>((found, key, index) => (compare(key, keys[found]!) === sign ? index : found), 0);
  return new Item(keys[best]!, list.items[best]!.mapping);
}

function filter(call: Call): Value {
  const given = unwrap(call.value(0));
  if (typeof given === 'string') throw new ParseError(`${describeValue(given)} is not filterable`);
  const list = asCollection(given);
  const test = call.args[1];
  const passes = ({ value, mapping }: Item) => isTrue(test ? test.evaluate(call.scope.with(mapping)) : value);
  return list.pick(list.items.flatMap((item, index) => (passes(item) ? [index] : [])));
}

function get(call: Call): Value {
  const dictionary = unwrap(call.value(0));
  if (dictionary instanceof Collection && dictionary.options.keys) return memberOf(dictionary, call.text(1));
  throw notDictionary(dictionary, 'get() expects a dict as first argument');
}

function join(call: Call): Value {
  const list = unwrap(call.value(0));
  const parts =
    list instanceof DateValue ? [list.time, list.offset] : asCollection(list).items.map((item) => item.show());
  return parts.join(call.has(1) ? call.text(1) : ' ');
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
