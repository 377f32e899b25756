import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyNode, bytesOf, textOf } from '../../../tests/support/bytes.js';
import { Manifest, parseManifestLines } from './manifest';

// From `hg debugdata -m`.
const TEXT = [
  'a\x002dd17a6c23f253dd484466361d6221d92c3fa1e8\n',
  'd/run\x001406e74118627694268417491f018a4a883152f0x\n',
  'link\x00047b75c6d7a3ef6a2243bd0e99f94f6ea6683597l\n',
].join('');

// These bytes sort just before and after the slash.
const anyPath = fc.string({ unit: fc.constantFrom('a', '.', '/', '0', '\xe9'), minLength: 1, maxLength: 3 });
const anyEntry = fc.record({ node: anyNode, flags: fc.constantFrom('', 'x', 'l') });
const anyEdits = fc.array(fc.tuple(anyPath, fc.option(anyEntry, { nil: undefined }))).map((pairs) => new Map(pairs));

function entriesOf(files) {
  const paths = [...files.keys()].filter((path) => files.get(path)).sort();
  return paths.map((path) => ({ path, ...files.get(path) }));
}

test("hg's text is read, and built again from its entries in any order", () => {
  const entries = new Manifest(bytesOf(TEXT)).entries();
  expect(entries.map(({ path, flags }) => [path, flags])).toEqual([
    ['a', ''],
    ['d/run', 'x'],
    ['link', 'l'],
  ]);
  const edits = new Map(entries.toReversed().map((entry) => [entry.path, entry]));
  expect(textOf(Manifest.EMPTY.with(edits).text)).toBe(TEXT);
});

test('edits, lookups and comparison agree with a plain map', () => {
  const check = (first, second, path) => {
    const before = Manifest.EMPTY.with(first);
    const after = before.with(second);
    const files = new Map([...first, ...second]);
    const entries = entriesOf(files);
    const below = entries.filter((entry) => entry.path.startsWith(`${path}/`));
    expect(after.entries()).toEqual(entries);
    expect(after.get(path)).toEqual(entries.find((entry) => entry.path === path));
    expect(after.entriesBelow(path)).toEqual(below);
    expect(after.hasFolder(path)).toBe(below.length > 0);
    const changed = [...files.keys()].filter(
      (one) => JSON.stringify(first.get(one)) !== JSON.stringify(files.get(one)),
    );
    expect(before.changesTo(after).map((change) => change.path)).toEqual(changed.sort());
  };
  fc.assert(fc.property(anyEdits, anyEdits, anyPath, check), { numRuns: 50 });
});

test('a line that is cut short is refused', () => {
  expect(() => parseManifestLines(TEXT.slice(0, -1))).toThrow('did not end in a newline');
  expect(() => parseManifestLines('a\0abc\n')).toThrow('implausibly-short');
});
