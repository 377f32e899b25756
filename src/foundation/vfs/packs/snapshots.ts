/** Named copies of the file table. Each path of one is kept as `@NAME/path`, which no absolute path can reach. */
import { HgError } from '../../base/errors';
import type { ByteString } from '../../base/types';
import type { FileTable, SizedEntry } from './file-table';

function keyOf(name: ByteString): ByteString {
  if (!name || /[/\0]/.test(name))
    throw new HgError('INPUT', `a snapshot cannot be named '${name}'`, 'choose a name without a slash');
  return `@${name}`;
}

/** The entries below a snapshot's key, by their paths from it. An empty `top` stands for the live files. */
function entriesBelow(table: FileTable, top: ByteString): Map<ByteString, SizedEntry> {
  const found = new Map<ByteString, SizedEntry>();
  const visit = (folder: ByteString) =>
    table.childrenOf(top + folder || '/').forEach((entry, name) => {
      found.set(`${folder}/${name}`, entry);
      if (entry.kind === 'directory') visit(`${folder}/${name}`);
    });
  visit('');
  return found;
}

function copyTree(table: FileTable, from: ByteString, to: ByteString): void {
  const wanted = entriesBelow(table, from);
  const present = entriesBelow(table, to);
  for (const path of present.keys()) if (!wanted.has(path)) table.set(to + path, undefined);
  for (const [path, entry] of wanted) table.set(to + path, entry);
}

export const listSnapshots = (table: FileTable): ByteString[] =>
  Array.from(table.childrenOf('').keys(), (key) => key.slice(1)).sort();

export function takeSnapshot(table: FileTable, name: ByteString): void {
  table.set(keyOf(name), table.entries.get('/'));
  copyTree(table, '', keyOf(name));
}

export function restoreSnapshot(table: FileTable, name: ByteString): void {
  if (!table.entries.has(keyOf(name))) throw new HgError('ENOENT', `there is no snapshot named '${name}'`);
  copyTree(table, keyOf(name), '');
}

export function dropSnapshot(table: FileTable, name: ByteString): void {
  const key = keyOf(name);
  if (!table.entries.has(key)) return;
  for (const path of ['', ...entriesBelow(table, key).keys()]) table.set(key + path, undefined);
}
