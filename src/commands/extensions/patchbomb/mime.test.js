import { expect, test } from 'vitest';
import { parseMail } from '../../../foundation/diff/mail';
import { formatHeader } from './headers';
import { formatPart, multipart, textPart } from './mime';

test('a line break in a value cannot start another header', () => {
  expect(formatHeader(['Subject', 'a\n\nBcc: b'])).toBe('Subject: a\n Bcc: b\n');
});

test.each([
  ['a carriage return', 'us-ascii', 'a\r\n'],
  ['a long line', 'us-ascii', `${'x=y '.repeat(300)}\n`],
  ['UTF-8', 'utf-8', '\xc3\xab\n'],
  ['Latin-1', 'iso-8859-1', `${'\xeb'.repeat(90)} \n`],
])('an attached patch with %s is read back whole, from short lines of ASCII', (_, charset, bytes) => {
  const mail = formatPart(multipart([textPart('x-patch', { charset, bytes }, true)]));
  expect(mail).not.toMatch(/.{79}|[\r\x80-\xff]/);
  expect(parseMail(mail).parts).toEqual([{ type: 'text/x-patch', text: bytes }]);
});
