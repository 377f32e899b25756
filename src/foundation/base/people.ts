/** The parts of a user string such as `Name <address>`, as the template filters of the same names show them. */
import { trim } from './strings';
import type { ByteString } from './types';

function before(mark: string, text: ByteString): ByteString {
  const at = text.indexOf(mark);
  return at < 0 ? text : text.slice(0, at);
}

/** The address, or the whole string if it has no angle brackets. */
export function emailOf(user: ByteString): ByteString {
  return before('>', user).slice(user.indexOf('<') + 1);
}

/** The name before an address, without its quotes. For a bare `first.last@host` it is `first last`. */
export function personOf(user: ByteString): ByteString {
  if (!user.includes('@')) return user;
  const name = before('<', user);
  const isBareAddress = name.length === user.length;
  return isBareAddress ? emailUserOf(user).replaceAll('.', ' ') : trim(name, ' "').replaceAll('\\"', '"');
}

/** The part of the address before its `@`. */
export function emailUserOf(user: ByteString): ByteString {
  const start = before('@', user);
  return start.slice(start.indexOf('<') + 1);
}

/** The first word of `emailUserOf`. */
export function shortUserOf(user: ByteString): ByteString {
  return emailUserOf(user).split(/[ .]/)[0]!;
}
