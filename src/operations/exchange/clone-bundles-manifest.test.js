import { expect, test } from 'vitest';
import { chooseBundle } from './clone-bundles-manifest';

const HOST = 'https://example.org/';
const MANIFEST = [
  'unknown BUNDLESPEC=lzma-v2',
  'future BUNDLESPEC=none-packed1;requirements%3Dfuture',
  'gzip-west BUNDLESPEC=gzip-v2 region=west',
  'zstd-west BUNDLESPEC=zstd-v2 region=west',
  'zstd-east BUNDLESPEC=zstd-v2 region=east',
  'gzip-east BUNDLESPEC=gzip-v1 region=east',
  'stream BUNDLESPEC=none-packed1;requirements%3Drevlogv1',
]
  .map((line) => `${HOST}${line}\n`)
  .join('');

// What `hg clone` chose from this manifest.
test.each([
  [[], 'gzip-west'],
  [['region=north'], 'gzip-west'],
  [['COMPRESSION=zstd'], 'zstd-west'],
  [['region=east'], 'zstd-east'],
  [['COMPRESSION=zstd', 'region=east'], 'zstd-east'],
  [['VERSION=v1', 'COMPRESSION=zstd'], 'gzip-east'],
])('the preferences %j choose %s', (preferences, name) => {
  expect(chooseBundle(MANIFEST, preferences).url).toBe(HOST + name);
});

test('a stream clone takes only a stream whose requirements are supported', () => {
  expect(chooseBundle(MANIFEST, [], true).url).toBe(`${HOST}stream`);
});

test('a clone that refuses streams passes over a preferred one', () => {
  expect(chooseBundle(MANIFEST, ['VERSION=packed1']).isStream).toBe(true);
  expect(chooseBundle(MANIFEST, ['VERSION=packed1'], false).isStream).toBe(false);
});

test('of several digests, those that can be checked are kept', () => {
  const hex = 'ab'.repeat(32);
  expect(chooseBundle(`${HOST} DIGEST=other:00,sha256:${hex}`, []).digests).toEqual([['sha256', hex]]);
});

test.each(['', 'file:///bundle.hg', `${HOST} DIGEST=sha256:abc`, `${HOST} DIGEST=other:00`])(
  'the line "%s" offers no bundle',
  (line) => {
    expect(chooseBundle(`${line}\n`, [])).toBeUndefined();
  },
);
