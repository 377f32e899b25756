/** Reads a revlog's index file: a small one whole, and a large one in pages as they are needed. */
import { type Bytes, NO_BYTES } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import type { ByteString } from '../../foundation/base/types';
import { parseIndex, parseIndexPage } from '../../foundation/kernel/parsers';
import {
  checkHeader,
  ENTRY_SIZE,
  GENERAL_DELTA,
  HEADER_SIZE,
  INLINE,
  parseHeader,
  type RevlogHeader,
} from './revlog-format';
import { RevlogIndex } from './revlog-index';
import type { StoreFiles } from './store-files';

const LARGEST_UNPAGED = 1 << 20;

export interface IndexFile {
  header: RevlogHeader;
  index: RevlogIndex;
  /** Undefined if the file is read in pages. */
  content: Bytes | undefined;
  /** Whether the file ends with a whole entry. */
  isWhole: boolean;
}

function headerForNewRevlog({ requirements }: StoreFiles, name: ByteString): RevlogHeader {
  if (!requirements.has('revlogv1')) return { features: 0, version: 0 };
  const hasGeneralDelta = requirements.has('generaldelta') && name !== '00changelog';
  return { features: INLINE | (hasGeneralDelta ? GENERAL_DELTA : 0), version: 1 };
}

/** Undefined unless the file is large and holds nothing but whole entries of version 1. */
function openPaged(files: StoreFiles, name: ByteString): IndexFile | undefined {
  const size = files.sizeOf(`${name}.i`) ?? 0;
  if (size <= LARGEST_UNPAGED || size % ENTRY_SIZE) return undefined;
  const { vfs } = files.folder;
  const path = files.pathOf(`${name}.i`);
  const header = parseHeader(vfs.read(path, 0, HEADER_SIZE));
  if (header.version !== 1 || header.features & ~GENERAL_DELTA) return undefined;
  const index = RevlogIndex.paged(size / ENTRY_SIZE, (first, end) => {
    const length = (end - first) * ENTRY_SIZE;
    const entries = vfs.read(path, first * ENTRY_SIZE, length);
    if (entries.length < length) throw new HgError('STATE', `index ${name} became shorter while it was read`);
    return parseIndexPage(entries, first);
  });
  return { header, index, content: undefined, isWhole: true };
}

function readWhole(files: StoreFiles, name: ByteString): IndexFile {
  const content = files.folder.read(files.encode(`${name}.i`)) ?? NO_BYTES;
  const header = content.length >= HEADER_SIZE ? parseHeader(content) : headerForNewRevlog(files, name);
  checkHeader(header, name);
  const { records, isWhole } = parseIndex(content, header.version, (header.features & INLINE) !== 0);
  return { header, index: new RevlogIndex(records), content, isWhole };
}

/** A missing file is an empty revlog. */
export function openIndexFile(files: StoreFiles, name: ByteString): IndexFile {
  return openPaged(files, name) ?? readWhole(files, name);
}
