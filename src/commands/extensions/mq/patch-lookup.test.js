import { expect, test, vi } from 'vitest';
import { patchAtIndex, patchNear } from './patch-lookup';

const series = ['fix-one', 'fix-two', 'docs'];

test.each([
  ['two', 'fix-two'],
  ['one+2', 'docs'],
  ['docs-', 'fix-two'],
  ['qtip-1', 'fix-one'],
  ['qbase', 'fix-one'],
  ['docs+1', undefined],
  ['one-1', undefined],
])('%s names %s', (given, name) => {
  expect(patchNear({ series, top: 'fix-two', onAmbiguous: vi.fn() }, given)).toBe(name);
});

test('a part of several names is reported, and names none', () => {
  const onAmbiguous = vi.fn();
  expect(patchNear({ series, top: undefined, onAmbiguous }, 'fix')).toBeUndefined();
  expect(onAmbiguous.mock.calls).toEqual([['fix', ['fix-one', 'fix-two']]]);
});

test('a number counts from 0, or from the end if it is negative', () => {
  expect(['0', '-1', '3'].map((given) => patchAtIndex(series, given))).toEqual(['fix-one', 'docs', undefined]);
});
