import { type Bytes, fromText, toText } from '../../../foundation/base/bytes';
import { joinPath } from '../../../foundation/base/paths';
import type { ByteString } from '../../../foundation/base/types';

const isNamed = (error: unknown, ...names: string[]) => names.includes((error as Error).name);

/** A folder on the user's disk, through the File System Access API. */
export class PickedFolder {
  constructor(private readonly handle: FileSystemDirectoryHandle) {}

  get name(): ByteString {
    return fromText(this.handle.name);
  }

  async files(folder = this.handle, below: ByteString = ''): Promise<[ByteString, File][]> {
    const found: Promise<[ByteString, File][]>[] = [];
    for await (const [name, handle] of folder.entries()) {
      const path = joinPath(below, fromText(name));
      found.push(
        handle.kind === 'directory' ? this.files(handle, path) : handle.getFile().then((file) => [[path, file]]),
      );
    }
    return (await Promise.all(found)).flat();
  }

  /** Browsers hide and refuse some names, each by rules of its own, so the browser is asked. */
  async allows(path: ByteString): Promise<boolean> {
    if (fromText(toText(path)) !== path) return false;
    const allowsName = (name: string) =>
      this.handle.getFileHandle(name).then(
        () => true,
        (error: unknown) => !isNamed(error, 'TypeError'),
      );
    return (await Promise.all(toText(path).split('/').map(allowsName))).every(Boolean);
  }

  /** Browsers do not tell whether a disk ignores case, so this briefly makes a file and looks for it in capitals. */
  async ignoresCase(): Promise<boolean> {
    const probe = `hgwasm-case-probe-${Date.now()}`;
    await this.handle.getFileHandle(probe, { create: true });
    try {
      await this.handle.getFileHandle(probe.toUpperCase());
      return true;
    } catch (error) {
      if (isNamed(error, 'NotFoundError')) return false;
      throw error;
    } finally {
      await this.handle.removeEntry(probe);
    }
  }

  private async parentOf(path: ByteString, create: boolean): Promise<[FileSystemDirectoryHandle, name: string]> {
    const names = toText(path).split('/');
    let folder = this.handle;
    for (const name of names.slice(0, -1)) folder = await folder.getDirectoryHandle(name, { create });
    return [folder, names.at(-1)!];
  }

  async mkdir(path: ByteString): Promise<void> {
    await this.parentOf(`${path}/`, true);
  }

  /** The browser replaces the file in one step. */
  async write(path: ByteString, data: Bytes): Promise<File> {
    const [folder, name] = await this.parentOf(path, true);
    const handle = await folder.getFileHandle(name, { create: true });
    const stream = await handle.createWritable();
    await stream.write(data);
    await stream.close();
    return handle.getFile();
  }

  /** A folder that still holds something stays. */
  async remove(path: ByteString): Promise<void> {
    try {
      const [folder, name] = await this.parentOf(path, false);
      await folder.removeEntry(name);
    } catch (error) {
      if (!isNamed(error, 'InvalidModificationError', 'NotFoundError')) throw error;
    }
  }
}
