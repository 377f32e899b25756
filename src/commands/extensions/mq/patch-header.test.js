import { expect, test } from 'vitest';
import { PatchHeader } from './patch-header';

// The expected texts are what Mercurial 6.3 wrote.
function rewritten(text, change, prefersPlain = false) {
  const header = new PatchHeader(text, prefersPlain);
  change(header);
  return header.format();
}

const setAuthor = (header) => {
  header.setField('User', 'U');
  header.setField('Date', '5 0');
};

test('mail fields count until a blank line follows one, and the subject opens the description', () => {
  const header = new PatchHeader('To: x\nFrom: ann\nSubject: sub\n\n\nbody\nFrom: bo\n', false);
  expect(header.field('User')).toBe('ann');
  expect(header.description).toBe('sub\nTo: x\n\nbody\nFrom: bo');
});

test('the mark of export drops the text before it, and its fields end at the first line of text', () => {
  const header = new PatchHeader('before\n# HG changeset patch\n# User ann\n\nbody\n# Date 1 0\n', false);
  expect([header.field('User'), header.field('Date')]).toEqual(['ann', undefined]);
  expect(header.description).toBe('body\n# Date 1 0');
});

test("the lines that a diff program puts before a file's names are no description", () => {
  expect(new PatchHeader('body\n\nIndex: a\n===========\n', false).description).toBe('body');
});

test('new fields follow the style of the header, and stand in their order', () => {
  expect(rewritten('Date: 1 0\nbody\n', setAuthor)).toBe('From: U\nDate: 5 0\n\nbody\n\n');
  expect(rewritten('body\n', setAuthor)).toBe('# HG changeset patch\n# User U\n# Date 5 0\nbody\n\n');
  expect(rewritten('body\n', setAuthor, true)).toBe('From: U\nDate: 5 0\n\nbody\n\n');
  expect(rewritten('# HG changeset patch\n# Node ID 11\n# User ann\n', setAuthor)).toBe(
    '# HG changeset patch\n# Date 5 0\n# Node ID 11\n# User U\n\n',
  );
});

test('a new description leaves the fields where they are', () => {
  const describe = (header) => header.setDescription('new');
  expect(rewritten('Date: 1 0\nbody\n', describe)).toBe('Date: 1 0\n\nnew\n\n');
  expect(rewritten('text\nfrom: ann\nmore\n', describe)).toBe('from: ann\nnew\n\n');
});
