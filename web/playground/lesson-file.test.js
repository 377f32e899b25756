// The expected values follow the format in docs/lessons.md.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLesson } from './lesson-file';

const LESSON = `version: 1
title: Café
story: Tag it.
setup: |
  hg init
  echo a > a
goals:
  - say: It is tagged.
    file: a
    rev: 1.10
    contains: [x, y]
    lacks: z
  - say: Two heads.
    in: other
    revs: head()
    count: 2
solution: hg tag 1.10
`;

const parse = (text) => parseLesson(Buffer.from(text), 'own.yaml');

test('a lesson has defaults, keeps numbers as written, and takes one value for a list', () => {
  expect(parse(LESSON)).toEqual({
    name: 'own.yaml',
    title: 'Café',
    story: 'Tag it.',
    folder: '/home/user/project',
    setup: { source: 'hg init\necho a > a\n', line: 5 },
    goals: [
      {
        say: 'It is tagged.',
        root: '/home/user/project',
        file: 'a',
        rev: '1.10',
        contains: ['x', 'y'],
        lacks: ['z'],
        clean: false,
        line: 8,
      },
      {
        say: 'Two heads.',
        root: '/home/user/other',
        revs: 'head()',
        count: 2,
        contains: [],
        lacks: [],
        clean: false,
        line: 13,
      },
    ],
    hints: [],
    solution: { source: 'hg tag 1.10', line: 17 },
  });
});

test.each([
  ['UTF-8 with a byte order mark', Buffer.from(`\ufeff${LESSON}`)],
  ['Windows line ends', Buffer.from(LESSON.replaceAll('\n', '\r\n'))],
  ['UTF-16LE', Buffer.from(`\ufeff${LESSON}`, 'utf16le')],
  ['UTF-16LE without a mark', Buffer.from(LESSON, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${LESSON}`, 'utf16le').swap16()],
  ['UTF-16BE without a mark', Buffer.from(LESSON, 'utf16le').swap16()],
])('%s reads the same', (_encoding, bytes) => {
  expect(parseLesson(bytes, 'own.yaml')).toEqual(parse(LESSON));
});

test('other encodings are refused by name', () => {
  expect(() => parseLesson(Buffer.from(LESSON, 'latin1'), 'own.yaml')).toThrow('line 2: a character is not UTF-8');
  expect(() => parseLesson(Uint8Array.of(0xff, 0xfe, 0, 0), 'own.yaml')).toThrow('the file is UTF-32');
});

test.each([
  ['story:', 'tale:', 'line 3: unknown field "tale"'],
  ['story: Tag it.\n', '', 'line 1: the field "story" is missing'],
  ['Tag it.', '[a, b]', 'line 3: "story" needs text'],
  ['echo a > a', 'echo a >', 'line 6: a name must follow >'],
  ['file: a', 'revs: tip', 'line 10: "rev" works only with "file"'],
  ['lacks: z', 'status: lost', 'line 12: "status" must be one of modified'],
  ['count: 2', 'count: two', 'line 16: "count" must be a number, not "two"'],
  ['    revs: head()\n    count: 2\n', '', 'line 13: a goal needs "revs", "file" or "clean"'],
  ['version: 1', 'version: 0', 'line 1: "version" must be 1'],
])('replacing %j with %j is refused at %s', (from, to, message) => {
  expect(() => parse(LESSON.replace(from, to))).toThrow(`own.yaml, ${message}`);
});

test('a later version asks for an upgrade, even with fields that are unknown here', () => {
  expect(() => parse('version: 2\nquiz: yes')).toThrow(expect.objectContaining({ code: 'UNSUPPORTED' }));
});

test('a lesson with a part cut out is read, or refused with a line', () => {
  const outcomeOf = (text) => {
    try {
      parse(text);
      return 'read';
    } catch (error) {
      return error.message;
    }
  };
  fc.assert(
    fc.property(fc.nat(LESSON.length), fc.nat(30), (start, length) => {
      expect(outcomeOf(LESSON.slice(0, start) + LESSON.slice(start + length))).toMatch(/^read$|^own\.yaml, line \d+: /);
    }),
    { numRuns: 60 },
  );
});
