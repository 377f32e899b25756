import { expect, test } from 'vitest';
import { formatMail, formatMailboxEntry } from './mail';

test('a name with other than ASCII is encoded, and its address is not', () => {
  expect(formatMail([['To', 'Zo\xc3\xab <z@example.org>']], '')).toContain(
    '\nTo: =?utf-8?b?Wm/Dqw==?= <z@example.org>\n',
  );
});

test('a line break in a value cannot start another header', () => {
  expect(formatMail([['Subject', 'a\nBcc: b']], '')).toContain('\nSubject: a Bcc: b\n');
});

test.each([
  ['a carriage return', 'a\r\n'],
  ['a long line', 'x'.repeat(1000)],
  ['UTF-8', '\xc3\xab\n'],
])('a body with %s is sent whole, in short lines of base64', (_, body) => {
  const [head, encoded] = formatMail([], body).split('\n\n');
  expect(head).toContain('Content-Transfer-Encoding: base64');
  expect(encoded).not.toMatch(/.{77}/);
  expect(atob(encoded)).toBe(body);
});

test('only the first line of a mailbox entry starts with "From "', () => {
  expect(formatMailboxEntry('From here\n', 'A <a@example.org>', { time: 0, offset: 0 })).toBe(
    'From a@example.org Thu Jan 01 00:00:00 1970\n>From here\n\n\n',
  );
});
