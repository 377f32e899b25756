/** A patch with the guard `+NAME` may be pushed only while NAME is selected, and one with `-NAME` only while it is not. */
import { HgError } from '../../../foundation/base/errors';
import { quote } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';

/** What is wrong with a guard's name, which has no sign. As in `hg`, a character is given by its number. */
export function faultOfGuard(name: ByteString): ByteString | undefined {
  if (!name) return 'guard cannot be an empty string';
  if (/^[-+]/.test(name)) return `guard b${quote(name)} starts with invalid character: ${name.charCodeAt(0)}`;
  const bad = ['#', ' ', '\t', '\r', '\n', '\f'].find((character) => name.includes(character));
  return bad && `invalid character in guard b${quote(name)}: ${bad.charCodeAt(0)}`;
}

export function checkGuardName(name: ByteString): void {
  const fault = faultOfGuard(name);
  if (fault) throw new HgError('ABORT', fault);
}

/** The guards that keep a patch from being pushed: one negative that is selected, or else all positives if none is. */
export function blockingGuards(guards: ByteString[], selected: ByteString[]): ByteString[] {
  const isSelected = (guard: ByteString) => selected.includes(guard.slice(1));
  const veto = guards.find((guard) => guard.startsWith('-') && isSelected(guard));
  if (veto) return [veto];
  const positive = guards.filter((guard) => guard.startsWith('+'));
  return positive.some(isSelected) ? [] : positive;
}

export const guardedBy = (guards: ByteString[]) => `guarded by ${guards.map(quote).join(' ')}`;
