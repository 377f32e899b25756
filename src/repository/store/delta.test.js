import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyDelta, lengthAfter, wholeDelta } from './delta';

test('a whole delta replaces any base', () => {
  fc.assert(
    fc.property(fc.uint8Array(), fc.uint8Array({ minLength: 1 }), (base, text) => {
      const delta = wholeDelta(text, base.length);
      expect(applyDelta(base, delta)).toEqual(text);
      expect(lengthAfter(delta, base.length)).toBe(text.length);
    }),
  );
});
