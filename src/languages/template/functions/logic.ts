/** Conditions and arithmetic. */
import { HgError } from '../../../foundation/base/errors';
import type { Call, TemplateFunction } from '../call';
import { toInteger, type Value } from '../values';
import { contains } from './lists';

/** Division rounds down, so a remainder has the sign of the divisor. Adding 0 turns -0 into 0. */
export function arithmetic(operator: string, left: Value, right: Value): number {
  const first = toInteger(left, 'arithmetic only defined on integers');
  const second = toInteger(right, 'arithmetic only defined on integers');
  if (operator === '+') return first + second;
  if (operator === '-') return first - second;
  if (operator === '*') return first * second + 0;
  if (!second) throw new HgError('ABORT', 'division by zero is not defined');
  const quotient = Math.floor(first / second) + 0;
  return operator === '/' ? quotient : first - quotient * second;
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
