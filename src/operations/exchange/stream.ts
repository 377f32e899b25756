/**
 * A stream is a store's files as they are. In version 1 each follows a line of `name NUL size`. In version 2 each follows
 * `s` for the store or `c` for a cache, the lengths of its name and content as varints, and its name.
 */
import { range } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { percentDecode, quote, splitOnce } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import { ByteReader, readString, readUint } from '../../foundation/codec/byte-reader';
import { loadZstd } from '../../foundation/codec/zstd';
import type { Transaction } from '../../repository/names/name-writes';
import { Repository } from '../../repository/repository';
import { writeRequirements } from '../../repository/store/format';
import { decodeFolders } from '../../repository/store/path-encoding';
import { requireSupported, UNCOMPRESSED, usesZstd, ZSTD } from '../../repository/store/requirements';
import { Revlog } from '../../repository/store/revlog';
import { revealChanges, transact } from '../../repository/transactions/transaction';
import { type Part, readerOf } from './bundle/container';

/** The requirements that come with a stream. The others concern only file names or the working directory. */
export const REVLOG_FORMATS = [
  'revlogv1',
  'generaldelta',
  'sparserevlog',
  ZSTD,
  UNCOMPRESSED,
  'treemanifest',
  'internal-phase',
  'internal-phase-2',
  'exp-archived-phase',
];
const STORE_FILE = /^((data|meta)\/[^\0\n]+\.[id]|00(changelog|manifest)\.[id]|phaseroots|obsstore)$/;
const NODEMAP_FILE = /^00(changelog|manifest)(\.n|-\w+\.nd)$/;
const BYTE_UNITS = ['bytes', 'KB', 'MB', 'GB'];

/** With three significant digits, as in `1.50 KB`. */
export function formatByteCount(count: number): string {
  const step = Math.min(Math.floor(Math.log2(Math.max(count, 1)) / 10), BYTE_UNITS.length - 1);
  const value = count / 1024 ** step;
  let decimals = 0;
  if (step && value < 100) decimals = value < 10 ? 2 : 1;
  return `${value.toFixed(decimals)} ${BYTE_UNITS[step]}`;
}

export function readLine(reader: ByteReader): ByteString {
  let line = '';
  for (let byte = readString(reader, 1); byte !== '\n'; byte = readString(reader, 1)) line += byte;
  return line;
}

/** Seven bits in each byte, the lowest first. The high bit says that more follow. */
function readVarint(reader: ByteReader): number {
  const byte = readUint(reader, 1);
  return byte < 0x80 ? byte : (byte & 0x7f) + 0x80 * readVarint(reader);
}

/** The name is undefined for a cache file. */
function readFileHeader(reader: ByteReader, isVersion2: boolean): [name: ByteString | undefined, size: number] {
  if (!isVersion2) {
    const [name, size] = splitOnce(readLine(reader), '\0');
    if (!/^\d+$/.test(size ?? ''))
      throw new HgError('REMOTE', `unexpected response from remote server: ${quote(name)}`);
    return [decodeFolders(name), Number(size)];
  }
  const place = readString(reader, 1);
  const length = readVarint(reader);
  const size = readVarint(reader);
  const name = readString(reader, length);
  return [place === 's' ? name : undefined, size];
}

function checkHashes({ ui, store }: Repository, names: ByteString[]): void {
  const indexes = names.filter((file) => file.endsWith('.i'));
  for (const name of ui.track('checking', 'files', indexes)) {
    const revlog = new Revlog(store.files, name.slice(0, -'.i'.length));
    revlog.readMany(range(0, revlog.length), (_, text) => {
      if (text instanceof HgError && text.code !== 'CENSORED') throw text;
    });
  }
}

/** Returns the names of the files. */
function writeFiles({ journal }: Transaction, { name, params, payload }: Part): ByteString[] {
  const reader = readerOf(payload);
  const names: ByteString[] = [];
  for (let left = Number(params.filecount); left > 0; left--) {
    const [file, size] = readFileHeader(reader, name === 'stream2');
    // Caches and nodemaps are built again here.
    if (file === undefined || NODEMAP_FILE.test(file)) {
      reader.skip(size);
      continue;
    }
    if (!STORE_FILE.test(file) || /(^|\/)\.\.\//.test(file))
      throw new HgError('CORRUPT', `the stream has a file that is no part of a store: ${quote(file)}`);
    for (const piece of reader.stream(size)) journal.append(file, piece);
    names.push(file);
  }
  return names;
}

function adoptFormats({ hg, layout }: Repository, formats: Set<string>): void {
  writeRequirements(hg, formats);
  layout.requirements.clear();
  for (const format of formats) layout.requirements.add(format);
}

/** Fills an empty repository, which takes on the stream's formats. */
export async function applyStream(repo: Repository, part: Part): Promise<void> {
  const { params } = part;
  const { ui, layout } = repo;
  if (repo.length && part.name === 'stream2')
    throw new HgError('ABORT', 'cannot apply stream clone to non empty repository');
  if (repo.length) throw new HgError('ABORT', 'cannot apply stream clone bundle on non-empty repo');
  const needed = percentDecode(params.requirements ?? '')
    .split(',')
    .filter(Boolean);
  requireSupported(needed);
  const formats = new Set([
    ...[...layout.requirements].filter((own) => !REVLOG_FORMATS.includes(own)),
    ...needed.filter((own) => REVLOG_FORMATS.includes(own)),
  ]);
  if (usesZstd(formats)) await loadZstd();

  const total = Number(params.bytecount);
  const started = ui.host.now();
  ui.status(`${params.filecount} files to transfer, ${formatByteCount(total)} of data\n`);
  await transact(repo, 'clone', (transaction) => {
    const names = writeFiles(transaction, part);
    repo.invalidate(true);
    checkHashes(repo, names);
    revealChanges(repo);
    transaction.reports.push(() => adoptFormats(repo, formats));
  });
  const seconds = Math.max(ui.host.now() - started, 0.001);
  ui.status(
    `transferred ${formatByteCount(total)} in ${seconds.toFixed(1)} seconds (${formatByteCount(total / seconds)}/sec)\n`,
  );
}
