import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyNode, fromBase64 } from '../../../tests/support/bytes.js';
import { Folder } from '../../foundation/vfs/folder';
import { PackVfs } from '../../foundation/vfs/packs/pack-vfs';
import { MergeState } from './merge-state';

// What `hg` wrote for a merge in which both sides changed `d/a`, and the local side removed `r`, which the other changed.
const STATE2 = fromBase64(
  'TAAAAChlZjNhMmYxZTEzNjZkMjU2NjU2M2ZkZTZlODBjZDgyZmIxZTU0ZTcwTwAAACgyY2U4NGVjZWI4NTczNGQ5MGQ0NmRhMjBlOTg0Zjg3MmZlNDhjODI2dAAAAIZDcgB1ADAwMDAwMDAwMDAwMDAwMDAwMDAwMDAwMDAwMDAwMDAwMDAwMDAwMDAAcgByADE0MDZlNzQxMTg2Mjc2OTQyNjg0MTc0OTFmMDE4YTRhODgzMTUyZjAAcgA1NTFiOWMzNWUzNjg2OGUwMzc5ODE5NDNjNGU3YWY3NjEwOTA5MmQyAEYAAACOZC9hAHUANTNlMTc4OGNhMTlkZGU4OGE2NWVhMGFlNjA0YzhkYmRiMGJlZDliNwBkL2EAZC9hADIxNWQ1ZDE1NDZmODJhNzk0ODFlYjJkZjUxM2E3YmMzNDFiZGYxN2YAZC9hADVmZjE0YWM0NDE3OTI0Y2I3OWI5ZDY0NDU5ODdlYTJiN2RmMTBkN2MAeHQAAABJZmQvYQBhbmNlc3Rvcmxpbmtub2RlADY4ZTM3NzZhODBkMjY3Nzk2MTFjNjExZWFkM2Y4ODI0YzgxZDBmYjkAbWVyZ2VkAHllc3QAAABjZnIAbWVyZ2UtcmVtb3ZhbC1jYW5kaWRhdGUAeWVzAGFuY2VzdG9ybGlua25vZGUANjhlMzc3NmE4MGQyNjc3OTYxMWM2MTFlYWQzZjg4MjRjODFkMGZiOQBtZXJnZWQAeWVzdAAAACdsd29ya2luZyBjb3B5AG1lcmdlIHJldgBjb21tb24gYW5jZXN0b3I=',
);
const LEGACY_STATE = fromBase64(
  'ZWYzYTJmMWUxMzY2ZDI1NjY1NjNmZGU2ZTgwY2Q4MmZiMWU1NGU3MApkL2EAdQA1M2UxNzg4Y2ExOWRkZTg4YTY1ZWEwYWU2MDRjOGRiZGIwYmVkOWI3AGQvYQBkL2EAMjE1ZDVkMTU0NmY4MmE3OTQ4MWViMmRmNTEzYTdiYzM0MWJkZjE3ZgBkL2EAeAo=',
);

function repositoryWith(state2) {
  const hg = new Folder(new PackVfs(), '/.hg');
  hg.write('merge/state2', state2);
  return { hg };
}

test('a merge state is read as hg debugmergestate shows it', () => {
  const state = MergeState.read(repositoryWith(STATE2));
  expect(state.local).toBe('ef3a2f1e1366d2566563fde6e80cd82fb1e54e70');
  expect(state.other).toBe('2ce84eceb85734d90d46da20e984f872fe48c826');
  expect(state.labels).toEqual(['working copy', 'merge rev', 'common ancestor']);
  expect(state.unresolved).toEqual(['d/a', 'r']);
  expect(state.conflicts.get('d/a')).toEqual({
    isResolved: false,
    localKey: '53e1788ca19dde88a65ea0ae604c8dbdb0bed9b7',
    localPath: 'd/a',
    basePath: 'd/a',
    baseNode: '215d5d1546f82a79481eb2df513a7bc341bdf17f',
    otherPath: 'd/a',
    otherNode: '5ff14ac4417924cb79b9d6445987ea2b7df10d7c',
    flags: 'x',
  });
  expect(state.notes.get('r').get('merge-removal-candidate')).toBe('yes');
});

test("saving writes both of hg's files byte for byte", () => {
  const repo = repositoryWith(STATE2);
  MergeState.read(repo).save();
  expect(repo.hg.read('merge/state2')).toEqual(STATE2);
  expect(repo.hg.read('merge/state')).toEqual(LEGACY_STATE);
});

const anyPath = fc.stringMatching(/^[tLF/ \xe9]{1,4}$/);
const anyNodeOrNull = fc.oneof(anyNode, fc.constant('0'.repeat(40)));
const anyConflict = fc.record({
  isResolved: fc.boolean(),
  localKey: anyNodeOrNull,
  localPath: anyPath,
  basePath: anyPath,
  baseNode: anyNodeOrNull,
  otherPath: anyPath,
  otherNode: anyNodeOrNull,
  flags: fc.constantFrom('', 'x', 'l'),
});

test('conflicts, notes and labels come back as they were saved', () => {
  fc.assert(
    fc.property(anyNode, anyPath, anyConflict, fc.array(anyPath, { maxLength: 3 }), (node, path, conflict, labels) => {
      const repo = repositoryWith('');
      const saved = MergeState.start(repo, node, node, labels);
      saved.conflicts.set(path, conflict);
      saved.note(path, 'merged', 'yes');
      saved.save();
      const { conflicts, notes } = saved;
      expect(MergeState.read(repo)).toMatchObject({ local: node, other: node, labels, conflicts, notes });
    }),
    { numRuns: 50 },
  );
});

test('an unknown record is passed over if its type is lower-case, and refused if not', () => {
  expect(MergeState.read(repositoryWith('t\0\0\0\x02x1')).isActive).toBe(false);
  expect(() => MergeState.read(repositoryWith('t\0\0\0\x02X1'))).toThrow('unsupported merge state records: X');
});

test('a record that is cut short is refused', () => {
  expect(() => MergeState.read(repositoryWith(STATE2.slice(0, -1)))).toThrow('cut short');
});
