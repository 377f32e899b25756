import fc from 'fast-check';
import { expect, test } from 'vitest';
import { descending, lazy, MaxHeap, RecentCache } from './collections';

test('a heap gives its numbers from the largest down', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(20), { maxLength: 40, size: 'max' }), (numbers) => {
      const heap = new MaxHeap(numbers);
      expect(numbers.map(() => heap.pop())).toEqual(numbers.toSorted(descending));
      expect(heap.size).toBe(0);
    }),
  );
});

test('a cache evicts what was used longest ago, but never its newest value', () => {
  const evicted = [];
  const cache = new RecentCache(
    4,
    (value) => value.length,
    (value) => evicted.push(value),
  );
  cache.set(1, 'aa');
  cache.set(2, 'bb');
  cache.get(1);
  cache.peek(2);
  cache.set(3, 'too heavy');
  expect(evicted).toEqual(['bb', 'aa']);
  expect(cache.get(3)).toBe('too heavy');
});

test('a lazy value is computed once, even if it is undefined', () => {
  let calls = 0;
  const value = lazy(() => {
    calls++;
  });
  expect(calls).toBe(0);
  expect([value(), value(), calls]).toEqual([undefined, undefined, 1]);
});
