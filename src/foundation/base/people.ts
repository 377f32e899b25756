/** The parts of a user string such as `Name <address>`. */
import { splitOnce, trim } from './strings';
import type { ByteString } from './types';

export function emailOf(user: ByteString): ByteString {
  const end = user.indexOf('>');
  return user.slice(user.indexOf('<') + 1, end < 0 ? undefined : end);
}

export function personOf(user: ByteString): ByteString {
  if (!user.includes('@')) return user;
  if (user.includes('<')) return trim(splitOnce(user, '<')[0], ' "').replaceAll('\\"', '"');
  return splitOnce(user, '@')[0].replaceAll('.', ' ');
}

export function emailUserOf(user: ByteString): ByteString {
  const [local] = splitOnce(user, '@');
  return local.slice(local.indexOf('<') + 1);
}

export function shortUserOf(user: ByteString): ByteString {
  return emailUserOf(user).split(/[ .]/)[0]!;
}
