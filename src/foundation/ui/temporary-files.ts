import { type Bytes, randomHex, toBytes } from '../base/bytes';
import type { ByteString } from '../base/types';
import { Folder } from '../vfs/folder';
import { type Host, shielded } from './host';

/** Files for an editor or another program. They may hold anything from a repository, so no other user can read them. */
export class TemporaryFiles {
  private readonly place: Folder;
  private readonly hadPlace: boolean;
  private readonly names: ByteString[] = [];

  constructor(private readonly host: Host) {
    this.place = new Folder(host.vfs, host.temporaryFolder ?? host.env.TMPDIR ?? '/tmp');
    this.hadPlace = this.place.has('');
  }

  private create(prefix: string, suffix: string, kind: 'file' | 'directory'): ByteString {
    const name = `${prefix}-${randomHex(4)}${suffix}`;
    this.host.vfs.disk?.createPrivate(this.place.join(name), kind);
    this.names.push(name);
    return this.place.join(name);
  }

  /** Returns its path. */
  file(prefix: string, content: Bytes | ByteString, suffix = ''): ByteString {
    const path = this.create(prefix, suffix, 'file');
    this.host.vfs.write(path, toBytes(content));
    return path;
  }

  folder(prefix: string): Folder {
    return new Folder(this.host.vfs, this.create(prefix, '', 'directory'));
  }

  removeAll(): void {
    const { place } = this;
    shielded(this.host, () => {
      for (const name of this.names) place.remove(name);
      if (!this.hadPlace && place.has('') && !place.vfs.list(place.path).length) place.remove('');
    });
  }
}
