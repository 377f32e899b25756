/** Fills the arguments of `revset()` into its query. */
import { toBytes, toHex } from '../../../foundation/base/bytes';
import { ParseError } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import { parseRevset, quoteRevset } from '../../revset/parser';
import { Collection, DateValue, toBareText, toInteger, unwrap, type Value } from '../values';

const WRONG_ARGUMENT = 'invalid argument for revspec';

function textOnly(value: Value): ByteString {
  const plain = unwrap(value);
  if (typeof plain !== 'string') throw new ParseError(WRONG_ARGUMENT);
  return plain;
}

function enclosed(value: Value): ByteString {
  // It must be a whole expression by itself, or it could close the bracket.
  parseRevset(textOnly(value));
  return `(${textOnly(value)})`;
}

/** A number, a string, a revset and a node's bytes. */
const FORMATS: Record<string, (value: Value) => ByteString> = {
  d: (value) => `_rev(${toInteger(value, WRONG_ARGUMENT)})`,
  s: (value) => quoteRevset(toBareText(value)),
  r: enclosed,
  n: (value) => quoteRevset(toHex(toBytes(textOnly(value)))),
};

/** Text counts as the numbers of its bytes. */
function membersOf(value: Value): readonly Value[] {
  const plain = unwrap(value);
  if (plain instanceof Collection) return plain.members;
  return plain instanceof DateValue ? [plain.time, plain.offset] : [...toBytes(textOnly(plain))];
}

function formatOperand(form: string, kind: string, value: Value): ByteString {
  const format = FORMATS[kind];
  if (!format) throw new ParseError(`unexpected revspec format character ${kind}`);
  if (!form) return format(value);
  if (form === 'p') return membersOf(value).map(format).join(', ');
  // In a list, a number that no changeset has is left out.
  const formatMember = kind === 'd' ? (member: Value) => `rev(${toInteger(member, WRONG_ARGUMENT)})` : format;
  return `(${membersOf(value).map(formatMember).join(' or ') || 'none()'})`;
}

/** `%d`, `%s`, `%r` and `%n` take one value. With `l`, as in `%ld`, they take a list as a set, and with `p` as arguments. */
export function fillQuery(query: ByteString, values: readonly Value[]): ByteString {
  const unused = [...values];
  const filled = query.replace(/%([lp]?)([^]?)/g, (_, form: string, kind: string) => {
    if (kind === '%' && !form) return kind;
    if (!kind) throw new ParseError('incomplete revspec format character');
    if (!unused.length) throw new ParseError('missing argument for revspec');
    return formatOperand(form, kind, unused.shift()!);
  });
  if (unused.length) throw new ParseError('too many revspec arguments specified');
  return filled;
}
