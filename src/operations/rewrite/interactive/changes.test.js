import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toBytes, toByteString } from '../../../foundation/base/bytes';
import { diffHunks } from '../../../foundation/diff/hunks';
import { applyChanges, parseEditedLines, reverseChange, splitHunk } from './changes';

const changesBetween = (from, to, context = 3) => diffHunks(toBytes(from), toBytes(to), { context }).flatMap(splitHunk);
const apply = (text, changes) => toByteString(applyChanges(toBytes(text), changes));

const texts = fc
  .tuple(fc.array(fc.constantFrom('a\n', 'b\n', 'c\n', 'd\n', '\n'), { maxLength: 12 }), fc.constantFrom('', 'end'))
  .map(([lines, last]) => lines.join('') + last);
const contexts = fc.integer({ min: 0, max: 3 });

test('applying some changes to the old text is the same as reversing the others in the new', () => {
  fc.assert(
    fc.property(texts, texts, contexts, fc.nat(), (from, to, context, choice) => {
      const changes = changesBetween(from, to, context);
      expect(apply(from, changes)).toBe(to);
      const taken = changes.filter((_, at) => choice & (1 << at));
      const left = changes.filter((change) => !taken.includes(change));
      expect(apply(from, taken)).toBe(apply(to, left.map(reverseChange)));
    }),
  );
});

test('neighbouring changes both have the context between them, and can be taken singly', () => {
  const [first, second] = changesBetween('1\n2\n3\n', 'one\n2\nthree\n');
  expect(first.lines).toEqual(['-1\n', '+one\n', ' 2\n']);
  expect(second.lines).toEqual([' 2\n', '-3\n', '+three\n']);
  expect(apply('1\n2\n3\n', [second])).toBe('1\n2\nthree\n');
});

test('an edited hunk may have bare empty lines and a missing last newline', () => {
  const body = ['\n', '-a\n', '+b\n', '\\ No newline at end of file\n'];
  expect(parseEditedLines(body)).toEqual([' \n', '-a\n', '+b']);
});

test('other text in an edited hunk may only come last, after context', () => {
  expect(parseEditedLines(['+b\n', ' c\n', 'a remark\n'])).toEqual(['+b\n', ' c\n']);
  expect(() => parseEditedLines(['+b\n', 'a remark\n'])).toThrow('unhandled transition: hunk -> other');
  expect(() => parseEditedLines(['a remark\n', '+b\n'])).toThrow('unhandled transition: range -> other');
});
