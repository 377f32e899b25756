/** Turns what people drop or pick into what the worker loads. */
import { HgError } from '../../foundation/base/errors';
import type { FolderEntry, LoadSource } from '../service/protocol';

/** An archive or its address, the files of a folder picker, a drop, or a folder's handle. */
export type Source = Blob | URL | string | FileList | readonly File[] | DataTransfer | FileSystemDirectoryHandle;

export interface OpenedSource {
  source: LoadSource;
  entries?: AsyncIterator<FolderEntry>;
}

/** Sending many files to the worker at once would hold up the page. */
const BATCH_SIZE = 25;

async function* listFiles(files: readonly File[]): AsyncGenerator<FolderEntry> {
  for (const file of files) yield { path: file.webkitRelativePath || file.name, file };
}

async function* listHandle(folder: FileSystemDirectoryHandle, path = folder.name): AsyncGenerator<FolderEntry> {
  yield { path };
  for await (const [name, handle] of folder.entries()) {
    if (handle.kind === 'directory') yield* listHandle(handle, `${path}/${name}`);
    else yield { path: `${path}/${name}`, file: await handle.getFile() };
  }
}

/** A symlink that points nowhere cannot be opened. It is left out here; `load` restores the tracked ones later. */
function openDropped(entry: FileSystemFileEntry): Promise<File | undefined> {
  return new Promise((resolve, reject) =>
    entry.file(resolve, (error) => (error.name === 'NotFoundError' ? resolve(undefined) : reject(error))),
  );
}

/** The browser hands out a folder's entries in batches, and an empty one at the end. */
async function* listDroppedFolder(folder: FileSystemDirectoryEntry): AsyncGenerator<FolderEntry> {
  const reader = folder.createReader();
  const readBatch = () => new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
  for (let batch = await readBatch(); batch.length; batch = await readBatch()) yield* listDropped(batch);
}

async function* listDropped(entries: FileSystemEntry[]): AsyncGenerator<FolderEntry> {
  const files = await Promise.all(
    entries.map(async (entry) => (entry.isFile ? openDropped(entry as FileSystemFileEntry) : undefined)),
  );
  for (const [index, entry] of entries.entries()) {
    if (files[index] || entry.isDirectory) yield { path: entry.fullPath, file: files[index] };
    if (entry.isDirectory) yield* listDroppedFolder(entry as FileSystemDirectoryEntry);
  }
}

const asFolder = (entries: AsyncIterator<FolderEntry>): OpenedSource => ({ source: { kind: 'folder' }, entries });

function fromFiles(files: readonly File[]): OpenedSource {
  if (!files.length) throw new HgError('INPUT', 'there are no files to load');
  return files.length === 1 && !files[0]!.webkitRelativePath
    ? { source: { kind: 'archive', blob: files[0]! } }
    : asFolder(listFiles(files));
}

export function absoluteUrl(url: string | URL): string {
  try {
    return new URL(url, globalThis.document?.baseURI ?? location.href).href;
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    const withoutLogin = String(url).replace(/\/\/.*@/, '//');
    throw new HgError('INPUT', `not a valid URL: ${withoutLogin}`);
  }
}

/** Must be called while a drop's event is being handled: the browser empties the `DataTransfer` after it. */
export function openSource(given: Source): OpenedSource {
  if (given instanceof Blob) return { source: { kind: 'archive', blob: given } };
  if (typeof given === 'string' || given instanceof URL) return { source: { kind: 'url', url: absoluteUrl(given) } };
  if (typeof given === 'object' && given !== null) {
    if ('kind' in given && given.kind === 'directory') return asFolder(listHandle(given));
    if ('length' in given) return fromFiles(Array.from(given));
    if ('items' in given) {
      const entries = Array.from(given.items).flatMap((item) => item.webkitGetAsEntry() ?? []);
      return entries.some(({ isDirectory }) => isDirectory)
        ? asFolder(listDropped(entries))
        : fromFiles(Array.from(given.files));
    }
  }
  throw new HgError('INPUT', 'load() takes a Blob, a File, a URL, a FileList, a DataTransfer or a directory handle');
}

export async function takeBatch(entries: AsyncIterator<FolderEntry> | undefined): Promise<FolderEntry[]> {
  const batch: FolderEntry[] = [];
  while (entries && batch.length < BATCH_SIZE) {
    const next = await entries.next();
    if (next.done) break;
    batch.push(next.value);
  }
  return batch;
}
