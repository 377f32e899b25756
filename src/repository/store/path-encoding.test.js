import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeStoreName, storeNameEncoder } from './path-encoding';

const LAYOUTS = [['store', 'fncache', 'dotencode'], ['store', 'fncache'], ['store'], []];
const encoders = LAYOUTS.map((requirements) => storeNameEncoder(new Set(requirements)));
const [withDotencode, , withStore] = encoders;

/** A tracked file, and where `hg commit` put its revlog in each layout. */
const RECORDED = [
  [
    'plain/file.txt',
    'data/plain/file.txt.i',
    'data/plain/file.txt.i',
    'data/plain/file.txt.i',
    'data/plain/file.txt.i',
  ],
  [
    'Caps_and_under',
    'data/_caps__and__under.i',
    'data/_caps__and__under.i',
    'data/_caps__and__under.i',
    'data/Caps_and_under.i',
  ],
  ['aux.c', 'data/au~78.c.i', 'data/au~78.c.i', 'data/aux.c.i', 'data/aux.c.i'],
  ['com1/prn', 'data/co~6d1/pr~6e.i', 'data/co~6d1/pr~6e.i', 'data/com1/prn.i', 'data/com1/prn.i'],
  ['.hidden/ lead', 'data/~2ehidden/~20lead.i', 'data/.hidden/ lead.i', 'data/.hidden/ lead.i', 'data/.hidden/ lead.i'],
  [
    'dot./space /x',
    'data/dot~2e/space~20/x.i',
    'data/dot~2e/space~20/x.i',
    'data/dot./space /x.i',
    'data/dot./space /x.i',
  ],
  [
    'x.i/y.d/z.hg/f',
    'data/x.i.hg/y.d.hg/z.hg.hg/f.i',
    'data/x.i.hg/y.d.hg/z.hg.hg/f.i',
    'data/x.i.hg/y.d.hg/z.hg.hg/f.i',
    'data/x.i.hg/y.d.hg/z.hg.hg/f.i',
  ],
  ['q?:*~\xe9', 'data/q~3f~3a~2a~7e~e9.i', 'data/q~3f~3a~2a~7e~e9.i', 'data/q~3f~3a~2a~7e~e9.i', 'data/q?:*~\xe9.i'],
  [
    `Long Folder Name./${'deep/'.repeat(20)}AUX.nnnnnnnnnnnnnnnnnnnnnnnnnnnnnn.txt`,
    'dh/long fol/deep/deep/deep/deep/deep/deep/deep/deep/deep/deep/deep/deep/au~78.cbecba0454ff9252a3f254b469bf14cca40d2bbc.i',
    'dh/long fol/deep/deep/deep/deep/deep/deep/deep/deep/deep/deep/deep/deep/au~78.cbecba0454ff9252a3f254b469bf14cca40d2bbc.i',
    `data/_long _folder _name./${'deep/'.repeat(20)}_a_u_x.nnnnnnnnnnnnnnnnnnnnnnnnnnnnnn.txt.i`,
    `data/Long Folder Name./${'deep/'.repeat(20)}AUX.nnnnnnnnnnnnnnnnnnnnnnnnnnnnnn.txt.i`,
  ],
  [
    `${'f'.repeat(113)}`,
    `data/${'f'.repeat(113)}.i`,
    `data/${'f'.repeat(113)}.i`,
    `data/${'f'.repeat(113)}.i`,
    `data/${'f'.repeat(113)}.i`,
  ],
  [
    `${'f'.repeat(114)}`,
    'dh/fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff07b45c38ee9169d61d2f8bb458f74900e5ed00b3.i',
    'dh/fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff07b45c38ee9169d61d2f8bb458f74900e5ed00b3.i',
    `data/${'f'.repeat(114)}.i`,
    `data/${'f'.repeat(114)}.i`,
  ],
];

const piece = fc.constantFrom(...'aZ_~. /:\xe9\x01'.split(''), '.i/', '.hg/', 'aux', 'com1', 'x'.repeat(30));
const anyName = fc.array(piece, { maxLength: 20, size: 'max' }).map((pieces) => `data/${pieces.join('')}.i`);

test.each(RECORDED)('%s is stored where hg stores it', (path, ...stored) => {
  expect(encoders.map((encode) => encode(`data/${path}.i`))).toEqual(stored);
});

test('the store layout can be undone', () => {
  fc.assert(
    fc.property(anyName, (name) => {
      expect(decodeStoreName(withStore(name))).toBe(name);
    }),
  );
  expect(decodeStoreName('data/Capital.i')).toBeUndefined();
});

test('with dotencode, every name is short and can be made on Windows', () => {
  fc.assert(
    fc.property(anyName, (name) => {
      const stored = withDotencode(name);
      expect(stored.length).toBeLessThanOrEqual(120);
      expect(stored).not.toMatch(/[^ -~]|[A-Z:]|[. ]\/|\/(aux|com1)[./]/);
    }),
  );
});
