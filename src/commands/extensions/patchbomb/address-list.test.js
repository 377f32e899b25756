import { expect, test } from 'vitest';
import { parseAddresses } from './address-list';

test('commas divide a list, except within quotes', () => {
  expect(parseAddresses('"Lee, \\"Cy\\"" <cy@example.org>, bo@example.org (Bo)')).toEqual([
    { name: 'Lee, "Cy"', mailbox: 'cy@example.org' },
    { name: 'Bo', mailbox: 'bo@example.org' },
  ]);
});

test('a group stands for its members', () => {
  expect(parseAddresses('team: ann, bo;, cy').map(({ mailbox }) => mailbox)).toEqual(['ann', 'bo', 'cy']);
});

test.each(['ann; bo', 'ann,', 'ann@example.org bo@example.org', 'Ann <ann> Lee', 'ann (Lee'])(
  '%s is malformed',
  (list) => expect(parseAddresses(list)).toBeUndefined(),
);
