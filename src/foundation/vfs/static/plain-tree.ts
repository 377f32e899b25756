/** A `.hg` folder as it lies on a static host. Lengths come from the answers to ranges, as HEAD cannot be trusted. */
import { type Bytes, concatBytes, fromText, NO_BYTES, toByteString } from '../../base/bytes';
import { range, RecentCache } from '../../base/collections';
import { HgError } from '../../base/errors';
import { percentEncode } from '../../base/strings';
import type { ByteString } from '../../base/types';
import { type RandomAccess, randomAccessTo } from '../../codec/byte-reader';
import type { RemoteTree } from './mounted-vfs';
import { requestNow } from './sync-request';

const PAGE_SIZE = 1 << 18;
/** The files that are ever requested. `hgrc` is not trusted, and the working directory's state is of no use. */
const SERVED = /^(requires|bookmarks|localtags|phaseroots|cache\/(branch2|tags2)-\w+|00\w+\.[id]|(store|data)\/.+)$/;

class RemoteFile implements RandomAccess {
  private readonly pages = new RecentCache<number, Bytes>(256);

  constructor(
    private readonly url: string,
    readonly size: number,
    first: Bytes,
  ) {
    this.pages.set(0, first);
  }

  /** One request serves all the pages that are missing. */
  read(offset: number, length: number): Bytes {
    const end = Math.min(offset + length, this.size);
    const wanted = range(Math.floor(offset / PAGE_SIZE), Math.ceil(end / PAGE_SIZE));
    const held = wanted.map((page) => this.pages.get(page));
    const missing = wanted.filter((_, at) => !held[at]);
    if (missing.length) {
      const span: [number, number] = [missing[0]! * PAGE_SIZE, Math.min((missing.at(-1)! + 1) * PAGE_SIZE, this.size)];
      const response = requestNow(this.url, span);
      const data = response?.status === 206 ? response.data : response?.data.subarray(...span);
      if (data?.length !== span[1] - span[0])
        throw new HgError('NETWORK', `${fromText(this.url)} changed while it was read`, 'mount it again');
      for (const page of missing)
        held[page - wanted[0]!] = this.pages.set(
          page,
          data.subarray(page * PAGE_SIZE - span[0]).subarray(0, PAGE_SIZE),
        );
    }
    return (held.length === 1 ? held[0]! : concatBytes(held as Bytes[]))
      .subarray(offset % PAGE_SIZE)
      .subarray(0, Math.max(end - offset, 0));
  }
}

function openRemote(url: string): RandomAccess | undefined {
  const response = requestNow(url, [0, PAGE_SIZE]);
  if (!response || response.status !== 206 || response.data.length < PAGE_SIZE)
    return response && randomAccessTo(response.data);
  const size = Number(response.header('content-range')?.split('/')[1]);
  // A server on another origin may not expose that header. The file is then fetched whole.
  return size ? new RemoteFile(url, size, response.data) : randomAccessTo(requestNow(url)?.data ?? NO_BYTES);
}

export function openPlainTree(url: string): RemoteTree {
  const top = `${url.replace(/\/?(\.hg\/?)?$/, '')}/.hg/`;
  const files = new Map<ByteString, RandomAccess | undefined>();
  const isServed = (name: ByteString): boolean => {
    // Without a changelog, the dirstate is the only way to tell a lost store from a new repository.
    if (name === 'dirstate') return lacksChangelog();
    return SERVED.test(name) && !/^store\/(journal|undo|lock)/.test(name);
  };
  const open = (name: ByteString) => {
    if (!files.has(name)) files.set(name, isServed(name) ? openRemote(top + percentEncode(name)) : undefined);
    return files.get(name);
  };
  const lacksChangelog = () => {
    const requires = open('requires');
    const hasStore = !!requires && /^(store|share-safe)$/m.test(toByteString(requires.read(0, requires.size)));
    return !open(hasStore ? 'store/00changelog.i' : '00changelog.i');
  };
  if (!open('requires') && !open('00changelog.i'))
    throw new HgError(
      'NO_REPOSITORY',
      `there is no repository at ${fromText(url)}`,
      'some hosts do not serve names that start with a dot',
    );
  return { open };
}
