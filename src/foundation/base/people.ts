/** The parts of a user string such as `Name <address>`, as the template filters of the same names show them. */
import { trim } from './strings';
import type { ByteString } from './types';

/** The address, or the whole string if it has no angle brackets. */
export function emailOf(user: ByteString): ByteString {
  const beforeClosing = /^[^>]*/.exec(user)![0];
  return beforeClosing.slice(user.indexOf('<') + 1);
}

/** The name before an address, without its quotes. For a bare `first.last@host` it is `first last`. */
export function personOf(user: ByteString): ByteString {
  const { name, account } = /^(?=[^]*@)(?:(?<name>[^<]*)<|(?<account>[^@]*))/.exec(user)?.groups ?? {};
  if (name !== undefined) return trim(name, ' "').replaceAll('\\"', '"');
  return account?.replaceAll('.', ' ') ?? user;
}

/** The part of the address before its `@`. */
export function emailUserOf(user: ByteString): ByteString {
  return /^(?:[^<@]*<)?([^@]*)/.exec(user)![1]!;
}

/** The first word of `emailUserOf`. */
export function shortUserOf(user: ByteString): ByteString {
  return emailUserOf(user).split(/[ .]/)[0]!;
}
