import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyNode, fromBase64 } from '../../../tests/support/bytes.js';
import { Folder } from '../../foundation/vfs/folder';
import { PackVfs } from '../../foundation/vfs/packs/pack-vfs';
import { formatDirstateV1, parseDirstateV1, patchDirstateV1 } from './dirstate-v1';
import { dataFileName, parseDirstateV2, writeDirstateV2 } from './dirstate-v2';

// What `hg` wrote after committing `r` and the executable `d/a`, then `hg copy d/a c` and `hg remove r`.
const V1 = fromBase64(
  'aON3aoDSZ3lhHGEerT+IJMgdD7kAAAAAAAAAAAAAAAAAAAAAAAAAAHIAAAAAAAAAAAAAAAAAAAABcm4AAIHtAAAAAzuaygAAAAADZC9hYQAAAAD//////////wAAAAVjAGQvYQ==',
);
const V2_DOCKET = fromBase64(
  'ZGlyc3RhdGUtdjIKaON3aoDSZ3lhHGEerT+IJMgdD7kAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAADUAAAADAAAAAwAAAAEAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAuQhhMjg1ZDM5Mg==',
);
const V2_DATA = fromBase64(
  'ZC9hAAAAAAADAAIAAAAAAAAAAAAAAAAAAAAAAAAAAAAADAsAAAADO5rKAAAAAABjZC9hZHIAAAAvAAEAAAAAADAAAwAAAAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAAAAAAAAADMAAQAAAAAAAAAAAAAAAwAAAAEAAAABAAAAASAAAAAAAAAAAAAAAAAAAAAANAABAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAIAAAAAAAAAAAAAAAA=',
);
const RECORDED = {
  parents: ['68e3776a80d26779611c611ead3f8824c81d0fb9', '0'.repeat(40)],
  entries: new Map([
    ['c', { isTracked: true, inFirstParent: false, isMerged: false, copySource: 'd/a' }],
    [
      'd/a',
      {
        isTracked: true,
        inFirstParent: true,
        isMerged: false,
        shape: { mode: 0o100755, size: 3 },
        time: { seconds: 1e9, nanoseconds: 0 },
      },
    ],
    ['r', { isTracked: false, inFirstParent: true, isMerged: false }],
  ]),
};

function parseV1WithoutOffsets(data) {
  const parsed = parseDirstateV1(data);
  for (const entry of parsed.entries.values()) delete entry.offset;
  return parsed;
}

function folderWith(dataFile) {
  const hg = new Folder(new PackVfs(), '/.hg');
  hg.write(dataFileName(V2_DOCKET), dataFile);
  return hg;
}

const anyPath = fc
  .array(fc.constantFrom('a', 'a.b', 'b c', '\xe9'), { minLength: 1, maxLength: 3 })
  .map((parts) => parts.join('/'));
const anyNumber = fc.nat(0x7fffffff);
const anyCleanEntry = fc
  .record({
    shape: fc.record({ mode: fc.constantFrom(0o100644, 0o100755, 0o120755), size: anyNumber }),
    time: fc.option(
      anyNumber.map((seconds) => ({ seconds, nanoseconds: 0 })),
      { nil: undefined },
    ),
  })
  .map((known) => ({ isTracked: true, inFirstParent: true, isMerged: false, ...known }));
const anyOtherEntry = fc
  .record({
    isTracked: fc.boolean(),
    inFirstParent: fc.boolean(),
    isMerged: fc.boolean(),
    copySource: fc.option(anyPath, { nil: undefined }),
  })
  .filter(({ isTracked, inFirstParent, isMerged }) => isTracked || inFirstParent || isMerged);
const anyDirstate = fc.record({
  parents: fc.tuple(anyNode, anyNode),
  entries: fc.array(fc.tuple(anyPath, fc.oneof(anyCleanEntry, anyOtherEntry))).map((pairs) => new Map(pairs)),
});

test('version 1 is read as hg wrote it, and written back byte for byte', () => {
  expect(parseV1WithoutOffsets(V1)).toEqual(RECORDED);
  expect(formatDirstateV1(parseDirstateV1(V1))).toEqual(V1);
});

test('version 2 is read as hg wrote it', () => {
  expect(parseDirstateV2(folderWith(V2_DATA), V2_DOCKET)).toEqual(RECORDED);
});

test('both versions give back what was written', () => {
  fc.assert(
    fc.property(anyDirstate, (dirstate) => {
      const hg = new Folder(new PackVfs(), '/.hg');
      expect(parseV1WithoutOffsets(formatDirstateV1(dirstate))).toEqual(dirstate);
      expect(parseDirstateV2(hg, writeDirstateV2(hg, dirstate))).toEqual(dirstate);
    }),
  );
});

test('patching an entry of version 1 gives the same file as formatting all', () => {
  fc.assert(
    fc.property(anyCleanEntry, anyNode, (entry, node) => {
      const { entries } = parseDirstateV1(V1);
      const patched = patchDirstateV1(V1, [node, node], new Map([[entries.get('r').offset, entry]]));
      expect(patched).toEqual(formatDirstateV1({ parents: [node, node], entries: entries.set('r', entry) }));
    }),
  );
});

test('a file that is cut short is reported as damaged', () => {
  for (const length of [10, 45, V1.length - 1]) expect(() => parseDirstateV1(V1.slice(0, length))).toThrow('damaged');
  expect(() => parseDirstateV2(folderWith(V2_DATA.slice(0, -1)), V2_DOCKET)).toThrow('damaged');
});
