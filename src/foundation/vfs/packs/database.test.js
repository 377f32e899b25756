import fc from 'fast-check';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { anyByteString, bytesOf, textOf } from '../../../../tests/support/bytes.js';
import { Folder } from '../folder';
import { Database } from './database';
import { FileTable } from './file-table';
import { MemoryStorage } from './memory-storage';
import { dropSnapshot, listSnapshots, restoreSnapshot, takeSnapshot } from './snapshots';

// Large packs are Blobs, which only a worker can read synchronously. These stand in for the two.
class ReadableBlob {
  constructor(parts) {
    this.bytes = Buffer.concat(parts.map((part) => part.bytes ?? part));
    this.size = this.bytes.length;
  }

  slice(start, end) {
    return new ReadableBlob([this.bytes.subarray(start, end)]);
  }
}

class BlobFileReader {
  readAsArrayBuffer(blob) {
    return new Uint8Array(blob.bytes).buffer;
  }
}

beforeAll(() => {
  vi.stubGlobal('Blob', ReadableBlob);
  vi.stubGlobal('FileReaderSync', BlobFileReader);
});
afterAll(() => vi.unstubAllGlobals());

async function open(storage) {
  const database = new Database(storage);
  await database.catchUp();
  return database;
}

function filesIn({ vfs }) {
  const root = new Folder(vfs, '/');
  const names = [...root.walk()].filter(([, kind]) => kind === 'file');
  return Object.fromEntries(names.map(([name]) => [`/${name}`, root.readString(name)]));
}

async function packSizes(storage) {
  const { packs } = await storage.readSince(0);
  return Array.from(packs.values(), (pack) => pack.size ?? pack.byteLength);
}

/** Each changes the file system, and `files` in the same way. */
const CHANGES = {
  write(vfs, files, path, text) {
    vfs.write(path, bytesOf(text));
    files[path] = text;
  },
  append(vfs, files, path, text) {
    vfs.append(path, bytesOf(text));
    files[path] = (files[path] ?? '') + text;
  },
  truncate(vfs, files, path, text) {
    if (!(path in files)) return;
    files[path] = files[path].slice(0, text.length);
    vfs.truncate(path, files[path].length);
  },
  copy(vfs, files, path) {
    if (!(path in files)) return;
    vfs.copy(path, '/a');
    files['/a'] = files[path];
  },
  remove(vfs, files, path) {
    if (!(path in files)) return;
    vfs.remove(path);
    delete files[path];
  },
};
const anyChange = fc.tuple(
  fc.constantFrom(...Object.keys(CHANGES)),
  fc.constantFrom('/a', '/d/b', '/d/e/\xe9'),
  anyByteString(),
);
const anyCommand = fc.record({ tab: fc.nat(1), changes: fc.array(anyChange, { maxLength: 5 }), isKept: fc.boolean() });

test('two tabs and a new one all see exactly the commands that were committed', async () => {
  const check = async (commands) => {
    const storage = new MemoryStorage();
    const tabs = [await open(storage), await open(storage)];
    let stored = {};
    for (const { tab, changes, isKept } of commands) {
      const database = tabs[tab];
      const files = { ...stored };
      await database.catchUp();
      for (const [change, path, text] of changes) CHANGES[change](database.vfs, files, path, text);
      expect(filesIn(database)).toEqual(files);
      await (isKept ? database.commit() : database.discard());
      if (isKept) stored = files;
    }
    expect(filesIn(await open(storage))).toEqual(stored);
  };
  await fc.assert(fc.asyncProperty(fc.array(anyCommand), check), { numRuns: 50 });
});

test('a change is stored in the format of docs/storage.md', () => {
  const table = new FileTable();
  table.set('/f', { kind: 'file', mode: 0o644, mtime: 5, extents: [{ pack: 9, offset: 2, length: 3 }] });
  table.set('/l', { kind: 'symlink', mode: 0o777, mtime: 6, extents: [], target: 'f' });
  table.set('/gone', undefined);
  const change = table.takeChange(1, false);
  expect(change.names).toBe('/f\0/l\0f\0/gone');
  expect([...change.numbers]).toEqual([1, 0o644, 5, 1, 9, 2, 3, 3, 0o777, 6, 0, 0, 0, 0, 0]);
  const copy = new FileTable();
  copy.apply(change);
  expect(copy.entries).toEqual(table.entries);
});

test('many commands leave few changes and few packs', async () => {
  const storage = new MemoryStorage();
  const database = await open(storage);
  for (let command = 0; command < 250; command++) {
    database.vfs.append('/log', bytesOf('line\n'));
    await database.commit();
  }
  expect((await storage.readSince(0)).changes.length).toBeLessThanOrEqual(201);
  expect((await packSizes(storage)).length).toBeLessThanOrEqual(65);
  expect(filesIn(await open(storage))).toEqual({ '/log': 'line\n'.repeat(250) });
});

test('compaction frees a pack that is mostly dead, and copies go on sharing their content', async () => {
  const storage = new MemoryStorage();
  const database = await open(storage);
  const kept = 'kept'.repeat(10_000);
  database.vfs.write('/dead', new Uint8Array(400_000));
  database.vfs.write('/kept', bytesOf(kept));
  database.vfs.copy('/kept', '/copy');
  await database.commit();
  database.vfs.remove('/dead');
  await database.commit();
  expect(await packSizes(storage)).toEqual([kept.length]);
  expect(filesIn(await open(storage))).toEqual({ '/copy': kept, '/kept': kept });
});

test('any part of a large file is read back, before and after it is stored', async () => {
  const database = await open(new MemoryStorage());
  const data = Buffer.alloc(5_000_000, 'a text of 23 characters');
  for (let at = 0; at < data.length; at += 700_000) database.vfs.append('/big', data.subarray(at, at + 700_000));
  const check = (offset, length) => {
    expect(data.subarray(offset, offset + length).equals(database.vfs.read('/big', offset, length))).toBe(true);
  };
  const property = fc.property(fc.nat(data.length), fc.nat(300_000), check);
  fc.assert(property, { numRuns: 25 });
  await database.commit();
  fc.assert(property, { numRuns: 25 });
});

test('a snapshot keeps its content through later commands, until it is dropped', async () => {
  const storage = new MemoryStorage();
  const first = await open(storage);
  first.vfs.write('/d/a', bytesOf('old'));
  takeSnapshot(first.vfs.table, 'start');
  await first.commit();
  first.vfs.remove('/d/a');
  first.vfs.write('/b', bytesOf('new'));
  await first.commit();

  const second = await open(storage);
  const { table } = second.vfs;
  expect(listSnapshots(table)).toEqual(['start']);
  restoreSnapshot(table, 'start');
  expect(filesIn(second)).toEqual({ '/d/a': 'old' });
  second.vfs.remove('/d/a');
  dropSnapshot(table, 'start');
  await second.commit();
  expect(await packSizes(storage)).toEqual([]);
  expect(() => restoreSnapshot(table, 'start')).toThrow('no snapshot');
  expect(() => takeSnapshot(table, 'a/b')).toThrow('cannot be named');
});

test('symlinks are followed as in POSIX, but no write leaves a repository through its .hg', async () => {
  const { vfs } = await open(new MemoryStorage());
  vfs.write('/d/e/f', bytesOf('text'));
  vfs.symlink('../d/e', '/x/link');
  vfs.symlink('loop', '/loop');
  vfs.symlink('/d', '/repo/.hg/store');
  expect(vfs.realPath('/x/link/../e/./f')).toBe('/d/e/f');
  expect(textOf(vfs.read('/x/link/f'))).toBe('text');
  expect(() => vfs.read('/loop')).toThrow(expect.objectContaining({ code: 'ELOOP' }));
  expect(() => vfs.read('/d/e/f/g')).toThrow(expect.objectContaining({ code: 'ENOTDIR' }));
  expect(() => vfs.write('/repo/.hg/store/x', bytesOf(''))).toThrow(expect.objectContaining({ code: 'EPERM' }));
});
