/** Writes a store's files as they are, in the two formats that `stream.ts` describes and reads. */
import { type Bytes, concatBytes, packUint, toBytes } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { percentEncode } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import { phasesOf, SECRET } from '../../repository/names/phases';
import { markersOf } from '../../repository/obsolescence/obsolescence';
import type { Repository } from '../../repository/repository';
import { encodeFolders } from '../../repository/store/path-encoding';
import type { DataFile } from '../../repository/store/store-files';
import { makePart, writeBundle } from './bundle/container';
import { isPublishing } from './receiver';
import { REVLOG_FORMATS } from './stream';

/** The changelog comes last, so that a reader never has a changeset without its data. */
const TOP_FILES = ['00manifest.d', '00manifest.i', '00changelog.d', '00changelog.i'];

export const hasSecrets = (repo: Repository): boolean => phasesOf(repo.unfiltered).some((phase) => phase >= SECRET);

/** What a stream of the repository holds. `others` are files of the store to send before the manifests. */
export function planStream({ store, layout }: Repository, others: ByteString[] = []) {
  const named = [...others, ...TOP_FILES].map((name) => ({ name, size: store.files.sizeOf(name) ?? 0 }));
  const files = [...store.files.dataFiles(), ...named].filter(({ size }) => size);
  return {
    files,
    byteCount: files.reduce((sum, { size }) => sum + size, 0),
    requirements: REVLOG_FORMATS.filter((name) => layout.requirements.has(name)).sort(),
  };
}

function* withHeaders({ store }: Repository, files: DataFile[], header: (file: DataFile) => ByteString) {
  for (const file of files) {
    yield toBytes(header(file));
    yield store.folder.vfs.read(store.files.pathOf(file.name), 0, file.size);
  }
}

const packUint64 = (value: number) => packUint(Math.floor(value / 2 ** 32)) + packUint(value);

function packVarint(value: number): ByteString {
  if (value < 0x80) return String.fromCharCode(value);
  return String.fromCharCode(0x80 + (value % 0x80)) + packVarint(Math.floor(value / 0x80));
}

/** A file of the format `HGS1`. */
export function makePackedBundle(repo: Repository, plan: ReturnType<typeof planStream>): Bytes {
  const { files, byteCount } = plan;
  const requirements = `${plan.requirements.join(',')}\0`;
  const counts = packUint64(files.length) + packUint64(byteCount) + packUint(requirements.length, 2);
  return concatBytes([
    toBytes(`HGS1UN${counts}${requirements}`),
    ...withHeaders(repo, files, ({ name, size }) => `${encodeFolders(name)}\0${size}\n`),
  ]);
}

function requireStreamable(repo: Repository): void {
  const { config } = repo.ui;
  const leaksSecrets = hasSecrets(repo) && !config.value('server.uncompressedallowsecret');
  if (leaksSecrets || !config.value('server.uncompressed'))
    throw new HgError(
      'ABORT',
      'stream data requested but server does not allow this feature',
      'it needs server.uncompressed, and with secret changesets server.uncompressedallowsecret',
    );
  if (markersOf(repo).all.length)
    throw new HgError('ABORT', 'server has obsolescence markers, but client cannot receive them via stream clone');
}

/** A bundle of version 2 with the whole store. It has no caches, which the receiver builds again. */
export function makeStreamBundle(repo: Repository, compression: string, level?: number): Promise<Bytes> {
  requireStreamable(repo);
  const { files, byteCount, requirements } = planStream(repo, isPublishing(repo) ? [] : ['phaseroots']);
  const params = {
    bytecount: String(byteCount),
    filecount: String(files.length),
    requirements: percentEncode(requirements.join(',')),
  };
  const payload = withHeaders(repo, files, ({ name, size }) => `s${packVarint(name.length)}${packVarint(size)}${name}`);
  const parts = [makePart('STREAM2', params, payload, Object.keys(params))];
  return writeBundle({ format: 'HG20', compression, parts }, level);
}
