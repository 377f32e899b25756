/** Writes names as the bytes they are, and zip64 where it is needed. */
import { type Bytes, concatBytes, decodeUtf8, isAscii, NO_BYTES, toBytes } from '../../base/bytes';
import { compressRaw } from '../../codec/deflate';
import { crc32 } from '../../kernel/hashes';
import { FILE_MODE } from '../vfs';
import type { ArchiveEntry } from './entry';
import {
  DESCRIPTOR,
  DIRECTORY_ENTRY,
  END,
  END_64,
  EXTRA_IDS,
  FLAGS,
  formatDosTime,
  formatExtraField,
  formatUnixTime,
  LOCAL_HEADER,
  LOCATOR_64,
  METHODS,
  OVERFLOW,
  SYSTEMS,
  UNIX_TYPES,
  writeNumber,
} from './zip-format';

/** The versions of the format that brought deflate and zip64, times ten. */
const DEFLATE_VERSION = 20;
const ZIP64_VERSION = 45;
const MOST_PLAIN_ENTRIES = 0xffff;
/** The signature and the `remainingSize` field itself. */
const END_64_UNCOUNTED = 12;

function zip64Offset(offset: number): Bytes {
  const content = new Uint8Array(8);
  writeNumber(content, 0, 8, offset);
  return formatExtraField(EXTRA_IDS.zip64, content);
}

function formatEntry(
  entry: ArchiveEntry,
  offset: number,
  shouldCompress: (entry: ArchiveEntry) => boolean,
  isStream: boolean,
) {
  const { path, kind, mode = FILE_MODE, mtime } = entry;
  const name = toBytes(kind === 'directory' ? `${path}/` : path);
  const data = concatBytes([...entry.content]);
  const isDeflated = shouldCompress(entry);
  const stored = isDeflated ? compressRaw(data) : data;
  const time = formatExtraField(EXTRA_IDS.unixTime, formatUnixTime(mtime));
  const wide = offset >= OVERFLOW ? zip64Offset(offset) : NO_BYTES;
  const nameFlag = !isAscii(path) && decodeUtf8(path) !== undefined ? FLAGS.utf8Name : 0;
  const facts = { crc: crc32(data), storedSize: stored.length, size: data.length };
  const fields = {
    neededVersion: DEFLATE_VERSION,
    flags: nameFlag | (isStream ? FLAGS.hasDescriptor : 0),
    method: isDeflated ? METHODS.deflated : METHODS.stored,
    dosTime: formatDosTime(mtime),
    nameLength: name.length,
    extraLength: time.length,
  };
  const record = DIRECTORY_ENTRY.format({
    ...fields,
    ...facts,
    makerVersion: DEFLATE_VERSION,
    makerSystem: SYSTEMS.unix,
    extraLength: time.length + wide.length,
    unixMode: UNIX_TYPES[kind] | mode,
    offset: Math.min(offset, OVERFLOW),
  });
  return {
    header: concatBytes([LOCAL_HEADER.format(isStream ? fields : { ...fields, ...facts }), name, time]),
    stored: isStream ? concatBytes([stored, DESCRIPTOR.format(facts)]) : stored,
    inDirectory: concatBytes([record, name, time, wide]),
  };
}

function* writeEnd(count: number, directoryOffset: number, directorySize: number): Generator<Bytes> {
  if (count >= MOST_PLAIN_ENTRIES || directoryOffset >= OVERFLOW) {
    yield END_64.format({
      remainingSize: END_64.size - END_64_UNCOUNTED,
      makerVersion: ZIP64_VERSION,
      neededVersion: ZIP64_VERSION,
      countOnDisk: count,
      count,
      directorySize,
      directoryOffset,
    });
    yield LOCATOR_64.format({ offset: directoryOffset + directorySize, diskCount: 1 });
  }
  const plainCount = Math.min(count, MOST_PLAIN_ENTRIES);
  yield END.format({
    countOnDisk: plainCount,
    count: plainCount,
    directorySize,
    directoryOffset: Math.min(directoryOffset, OVERFLOW),
  });
}

/** With `isStream`, sizes and checksums follow the content, as they do from a writer that cannot go back. */
export function* writeZip(
  entries: Iterable<ArchiveEntry>,
  shouldCompress: (entry: ArchiveEntry) => boolean,
  isStream = false,
): Generator<Bytes> {
  const records: Bytes[] = [];
  let offset = 0;
  for (const entry of entries) {
    const { header, stored, inDirectory } = formatEntry(entry, offset, shouldCompress, isStream);
    records.push(inDirectory);
    yield* [header, stored];
    offset += header.length + stored.length;
  }
  const directory = concatBytes(records);
  yield directory;
  yield* writeEnd(records.length, offset, directory.length);
}
