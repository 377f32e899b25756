/** Conditions and arithmetic. */
import { HgError } from '../../../foundation/base/errors';
import type { Call, TemplateFunction } from '../call';
import { toInteger, unwrap, type Value } from '../values';
import { contains } from './lists';

/** An integer that a number cannot hold exactly is kept as its digits. */
export function fromBigInt(integer: bigint): Value {
  return Number.isSafeInteger(Number(integer)) ? Number(integer) : String(integer);
}

function toBigInt(value: Value, complaint: string): bigint {
  const plain = unwrap(value);
  return BigInt(typeof plain === 'string' && /^-?\d+$/.test(plain) ? plain : toInteger(plain, complaint));
}

/** Division rounds down, so a remainder has the sign of the divisor. */
export function arithmetic(
  operator: string,
  left: Value,
  right: Value,
  complaint = 'arithmetic only defined on integers',
): Value {
  const first = toBigInt(left, complaint);
  const second = toBigInt(right, complaint);
  if (operator === '+') return fromBigInt(first + second);
  if (operator === '-') return fromBigInt(first - second);
  if (operator === '*') return fromBigInt(first * second);
  if (!second) throw new HgError('ABORT', 'division by zero is not defined');
  const remainder = ((first % second) + second) % second;
  return fromBigInt(operator === '/' ? (first - remainder) / second : remainder);
}

/** Evaluates the argument at `thenIndex`, or the one after it. */
function choose(call: Call, condition: boolean, thenIndex: number): Value {
  return call.value(condition ? thenIndex : thenIndex + 1);
}

export const LOGIC_FUNCTIONS: Record<string, TemplateFunction> = {
  if: {
    usage: 'test, then[, else]',
    summary: 'Chooses by whether the test is empty.',
    arity: [2, 3],
    run: (call) => choose(call, call.boolean(0), 1),
  },
  ifcontains: {
    usage: 'needle, haystack, then[, else]',
    summary: 'Chooses by whether a list or text has the needle.',
    arity: [3, 4],
    run: (call) =>
      choose(
        call,
        contains(call.value(1), () => call.value(0)),
        2,
      ),
  },
  ifeq: {
    usage: 'a, b, then[, else]',
    summary: 'Chooses by whether two values are the same text.',
    arity: [3, 4],
    run: (call) => choose(call, call.text(0) === call.text(1), 2),
  },
  mod: {
    usage: 'a, b',
    summary: 'The remainder of a / b.',
    arity: [2, 2],
    run: (call) => arithmetic('mod', call.value(0), call.value(1)),
  },
};
