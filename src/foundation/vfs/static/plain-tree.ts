/** A `.hg` folder as it lies on a static host. */
import { type Bytes, NO_BYTES, toByteString } from '../../base/bytes';
import { getOrAdd } from '../../base/collections';
import { HgError } from '../../base/errors';
import { percentEncode } from '../../base/strings';
import type { ByteString } from '../../base/types';
import type { RandomAccess } from '../../codec/byte-reader';
import type { RemoteTree } from './mounted-vfs';
import { whenHere } from './not-here-yet';
import { RemoteFile, StaticHost } from './remote-file';
import { withoutLogin } from './request';

/** The files that are ever requested. `hgrc` is not trusted, and the working directory's state is of no use. */
const SERVED = /^(requires|bookmarks|localtags|phaseroots|cache\/(branch2|tags2)-\w+|00\w+\.[id]|(store|data)\/.+)$/;
/** Any other file is small, or is read whole. Without Range, a host may send it compressed. */
const READ_IN_PARTS = /\.d$|^store\/00[\w-]+\.(i|nd)$|^00\w+\.i$/;
/** A repository that cannot read one of these would look empty or damaged. */
const ESSENTIAL = /\.[id]$|^store\/requires$/;
/** What nearly all reading starts with. The large ones come first, as a browser may send only six requests at a time. */
const FIRST_FILES = [
  'store/00changelog.i',
  'store/00manifest.i',
  'requires',
  'store/requires',
  'cache/tags2-visible',
  'cache/branch2-visible',
  'cache/branch2-served',
  'cache/branch2-base',
  'store/phaseroots',
  'store/obsstore',
  'bookmarks',
  'localtags',
];

class PlainTree implements RemoteTree {
  private readonly top: string;
  private readonly host = new StaticHost();
  readonly impatient = this.host;
  private readonly files = new Map<ByteString, RemoteFile>();

  constructor(private readonly url: string) {
    this.top = `${url.replace(/\/?(\.hg\/?)?$/, '')}/.hg/`;
  }

  private file(name: ByteString): RemoteFile {
    const create = () => new RemoteFile(this.top + percentEncode(name), this.host, READ_IN_PARTS.test(name));
    return getOrAdd(this.files, name, create);
  }

  private hasRequirement(pattern: RegExp): boolean {
    return pattern.test(toByteString(this.readPart('requires', 0, Infinity) ?? NO_BYTES));
  }

  private isServed(name: ByteString): boolean {
    if (name !== 'dirstate') return SERVED.test(name) && !/^store\/(journal|undo|lock)/.test(name);
    // Without a changelog, the dirstate is the only way to tell a lost store from a new repository.
    return !this.open(this.hasRequirement(/^(store|share-safe)$/m) ? 'store/00changelog.i' : '00changelog.i');
  }

  /** A 403 means that the file is missing, unless the host has another answer for that, or the file must be there. */
  private checkRefusal(name: ByteString): undefined {
    const { isRefused, url } = this.file(name);
    if (!isRefused || !ESSENTIAL.test(name)) return undefined;
    if (!this.host.admitsMissing && name !== 'store/requires' && !name.endsWith('.d')) return undefined;
    throw new HgError(
      'NETWORK',
      `cannot fetch ${withoutLogin(url)}: the server answered 403`,
      'check that the file is there, and that the host lets everyone read it',
    );
  }

  open(name: ByteString): RandomAccess | undefined {
    if (!this.isServed(name)) return undefined;
    const file = this.file(name);
    const size = file.size();
    return size === undefined
      ? this.checkRefusal(name)
      : { size, read: (offset, length) => file.read(offset, length)! };
  }

  readPart(name: ByteString, offset: number, length: number): Bytes | undefined {
    return this.isServed(name) ? (this.file(name).read(offset, length) ?? this.checkRefusal(name)) : undefined;
  }

  async start(): Promise<void> {
    const sizeOf = (name: ByteString) => whenHere(this.host, () => this.file(name).size());
    // A read that needs one of the others asks for it again, and reports a failure.
    const [, requires] = await Promise.all([Promise.allSettled(FIRST_FILES.map(sizeOf)), sizeOf('requires')]);
    if (requires !== undefined || (await sizeOf('00changelog.i')) !== undefined) return;
    const shown = withoutLogin(this.url);
    if (this.file('requires').isRefused)
      throw new HgError(
        'NO_REPOSITORY',
        `there is no readable repository at ${shown}: the server answered 403`,
        'check the address, and that the host lets everyone read .hg',
      );
    throw new HgError(
      'NO_REPOSITORY',
      `there is no repository at ${shown}`,
      'some hosts do not serve names that start with a dot',
    );
  }
}

export async function openPlainTree(url: string): Promise<RemoteTree> {
  const tree = new PlainTree(url);
  await tree.start();
  return tree;
}
