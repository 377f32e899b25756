import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyNode } from '../../../tests/support/bytes.js';
import { formatTagLines, mergeTags, parseTagFile } from './tag-file';

const anyName = fc.stringMatching(/^[\w.-]([\w. -]*[\w.-])?$/);
const anyTags = fc.array(fc.tuple(anyName, fc.array(anyNode, { minLength: 1, maxLength: 3 })), { maxLength: 4 });

test('tags come back from their lines with their histories', () => {
  fc.assert(
    fc.property(anyTags, (pairs) => {
      const tags = new Map(pairs);
      expect(parseTagFile(formatTagLines(tags).join('\n'))).toEqual(tags);
    }),
  );
});

test('bad lines are passed over, and neither case nor line ends matter', () => {
  const text = `lonely\nxyz bad\nabc odd\n\n${'AB'.repeat(20)}  v 1 \r\n`;
  expect(parseTagFile(text)).toEqual(new Map([['v 1', ['ab'.repeat(20)]]]));
});

// Each digit is a revision that a head's `.hgtags` lists for the tag, in order. The winners are what `hg tags` shows.
test.each([
  ['the newer head wins where neither knows of the other', '0', '1', '1'],
  ['the older head wins if it has moved the tag on', '01', '0', '1'],
  ['the newer head wins if each has moved it from the other as often', '01', '10', '0'],
  ['the older head wins if it has moved it more often', '021', '10', '1'],
])('%s', (_, older, newer, winner) => {
  const tags = new Map([['t', older.split('')]]);
  mergeTags(tags, new Map([['t', newer.split('')]]));
  expect(tags.get('t').at(-1)).toBe(winner);
});
