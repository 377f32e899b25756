import { expect, test } from 'vitest';
import { toBytes, toByteString } from '../../../foundation/base/bytes';
import { formatPointer, parsePointer } from './pointer';

const VERSION = 'version https://git-lfs.github.com/spec/v1\n';
const TEXT = '5891b5b522d5df086d0ff0b110fbd9d21bb4fc7163af34d08286a2e846f6be03';
const BINARY = 'b413f47d13ee2fe6c845b2ee141af81de858df4ec549a58b7970bb96645bc8d2';
const COPY = { path: 'big', node: '2c186c8c5bc0df5af5b951afe407d803f9e6b8c9' };

// The pointers are from `hg debugdata`.
test.each([
  ['text', 'hello\n', TEXT, undefined, 'size 6\nx-is-binary 0\n'],
  ['a copy', 'hello\n', TEXT, COPY, `size 6\nx-hg-copy big\nx-hg-copyrev ${COPY.node}\nx-is-binary 0\n`],
  ['binary content', '\0\x01', BINARY, undefined, 'size 2\n'],
])("the pointer to %s is written and read as hg's", (_, content, oid, source, rest) => {
  const pointer = `${VERSION}oid sha256:${oid}\n${rest}`;
  expect(toByteString(formatPointer(oid, toBytes(content), source))).toBe(pointer);
  expect(parsePointer(toBytes(pointer))).toEqual({ oid, source });
});

test('an oid that is not a hash is never used as a file name', () => {
  expect(parsePointer(toBytes(`${VERSION}oid sha256:../../hgrc\nsize 1\n`)).oid).toBeUndefined();
});
