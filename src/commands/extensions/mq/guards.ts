/** A patch with the guard `+NAME` may be pushed only while NAME is selected, and one with `-NAME` only while it is not. */
import { HgError } from '../../../foundation/base/errors';
import { quote } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';

/** Checks a guard's name, which has no sign. */
export function checkGuardName(name: ByteString): void {
  if (!name) throw new HgError('ABORT', 'guard cannot be an empty string');
  if (/^[-+]/.test(name))
    throw new HgError('ABORT', `guard ${quote(name)} starts with invalid character: ${quote(name[0]!)}`);
  const [bad] = /[# \t\r\n\f]/.exec(name) ?? [];
  if (bad) throw new HgError('ABORT', `invalid character in guard ${quote(name)}: ${quote(bad)}`);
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
