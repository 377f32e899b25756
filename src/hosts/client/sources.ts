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

async function* listDropped(entries: FileSystemEntry[]): AsyncGenerator<FolderEntry> {
  // A symlink that points nowhere cannot be opened. Leaving it out is right, as tracked ones are restored.
  const open = (entry: FileSystemFileEntry) =>
    new Promise<File | undefined>((resolve, reject) =>
      entry.file(resolve, (error) => (error.name === 'NotFoundError' ? resolve(undefined) : reject(error))),
    );
  const files = await Promise.all(
    entries.map(async (entry) => (entry.isFile ? open(entry as FileSystemFileEntry) : undefined)),
  );
  for (const [index, entry] of entries.entries()) {
    if (files[index] || entry.isDirectory) yield { path: entry.fullPath, file: files[index] };
    const reader = entry.isDirectory ? (entry as FileSystemDirectoryEntry).createReader() : undefined;
    for (
      let batch;
      reader &&
      (batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject))).length;
    ) {
      yield* listDropped(batch);
    }
  }
}

const folder = (entries: AsyncIterator<FolderEntry>): OpenedSource => ({ source: { kind: 'folder' }, entries });

function fromFiles(files: readonly File[]): OpenedSource {
  if (!files.length) throw new HgError('INPUT', 'there are no files to load');
  return files.length === 1 && !files[0]!.webkitRelativePath
    ? { source: { kind: 'archive', blob: files[0]! } }
    : folder(listFiles(files));
}

export function absoluteUrl(url: string | URL): string {
  return new URL(url, globalThis.document?.baseURI ?? location.href).href;
}

/** Must be called while a drop's event is being handled: the browser empties the `DataTransfer` after it. */
export function openSource(given: Source): OpenedSource {
  if (given instanceof Blob) return { source: { kind: 'archive', blob: given } };
  if (typeof given === 'string' || given instanceof URL) return { source: { kind: 'url', url: absoluteUrl(given) } };
  if (typeof given === 'object' && given !== null) {
    if ('kind' in given && given.kind === 'directory') return folder(listHandle(given));
    if ('length' in given) return fromFiles(Array.from(given));
    if ('items' in given) {
      const entries = Array.from(given.items).flatMap((item) => item.webkitGetAsEntry() ?? []);
      return entries.some(({ isDirectory }) => isDirectory)
        ? folder(listDropped(entries))
        : fromFiles(Array.from(given.files));
    }
  }
  throw new HgError('INPUT', 'load() takes a Blob, a File, a URL, a FileList, a DataTransfer or a directory handle');
}

export async function takeBatch(entries: AsyncIterator<FolderEntry> | undefined): Promise<FolderEntry[]> {
  const batch: FolderEntry[] = [];
  for (let next; batch.length < BATCH_SIZE && (next = await entries?.next()) && !next.done;) batch.push(next.value);
  return batch;
}
