/**
 * `.hg/dirstate` is a docket: a mark (12 bytes), both parents (32 each), the offset and count of the root's children,
 * the counts of entries and of copies (4 each), 28 bytes that may be zero, the used size of the data file (4), and the
 * length (1) and text of the id in that file's name, `.hg/dirstate.ID`. `asm/dirstate-v2.ts` describes the data file.
 */
import {
  type Bytes,
  concatBytes,
  NO_BYTES,
  randomHex,
  toBytes,
  toByteString,
  toHex,
  viewOf,
} from '../../foundation/base/bytes';
import { getOrAdd } from '../../foundation/base/collections';
import { dirname } from '../../foundation/base/paths';
import type { ByteString, RepoPath } from '../../foundation/base/types';
import { parseDirstateTree } from '../../foundation/kernel/parsers';
import type { Folder } from '../../foundation/vfs/folder';
import { EXECUTABLE_MODE, FILE_MODE } from '../../foundation/vfs/vfs';
import { type DirstateData, type DirstateEntry, OWNER_EXECUTES, REGULAR_FILE, SYMLINK } from './dirstate-entry';
import { damagedDirstate, DIRSTATE_V2_MARK, isDocket, parseParents, V2_PARENTS, writeParents } from './dirstate-header';

const FLAG = {
  tracked: 1 << 0,
  inFirstParent: 1 << 1,
  merged: 1 << 2,
  executable: 1 << 3,
  symlink: 1 << 4,
  expectedModified: 1 << 9,
  hasShape: 1 << 10,
  hasTime: 1 << 11,
  secondIsAmbiguous: 1 << 12,
  directory: 1 << 13,
};

/** Offsets in the docket. */
const DOCKET = {
  rootOffset: 76,
  rootCount: 80,
  entryCount: 84,
  copyCount: 88,
  unusedSize: 92,
  ignoreHash: 100,
  usedSize: 120,
  idLength: 124,
  id: 125,
};

/** Offsets in a node of the data file. */
const NODE = {
  pathOffset: 0,
  pathLength: 4,
  baseNameStart: 6,
  sourceOffset: 8,
  sourceLength: 12,
  childrenOffset: 14,
  childCount: 18,
  entriesBelow: 22,
  trackedBelow: 26,
  flags: 30,
  size: 32,
  seconds: 36,
  nanoseconds: 40,
};
const NODE_SIZE = 44;

/** The words that `parseDirstateTree` gives for each entry. */
const RECORD = {
  pathOffset: 0,
  pathLength: 1,
  sourceOffset: 2,
  sourceLength: 3,
  flags: 4,
  size: 5,
  seconds: 6,
  nanoseconds: 7,
};
const RECORD_WORDS = 8;

export function dataFileName(docket: Bytes | undefined): ByteString | undefined {
  if (!docket || !isDocket(docket)) return undefined;
  const id = toByteString(docket.subarray(DOCKET.id, DOCKET.id + docket[DOCKET.idLength]!));
  return /^\w+$/.test(id) ? `dirstate.${id}` : undefined;
}

export function describeDocket(docket: Bytes): [name: string, value: ByteString | number][] {
  const numberAt = (offset: number) => viewOf(docket).getUint32(offset);
  return [
    ['size of dirstate data', numberAt(DOCKET.usedSize)],
    ['data file uuid', toByteString(docket.subarray(DOCKET.id, DOCKET.id + docket[DOCKET.idLength]!))],
    ['start offset of root nodes', numberAt(DOCKET.rootOffset)],
    ['number of root nodes', numberAt(DOCKET.rootCount)],
    ['nodes with entries', numberAt(DOCKET.entryCount)],
    ['nodes with copies', numberAt(DOCKET.copyCount)],
    ['number of unused bytes', numberAt(DOCKET.unusedSize)],
    ['ignore pattern hash', toHex(docket.subarray(DOCKET.ignoreHash, DOCKET.usedSize))],
  ];
}

function modeOf(flags: number): number {
  const type = flags & FLAG.symlink ? SYMLINK : REGULAR_FILE;
  return type | (flags & FLAG.executable ? EXECUTABLE_MODE : FILE_MODE);
}

function parseEntry(records: Int32Array, at: number): DirstateEntry {
  const flags = records[at + RECORD.flags]!;
  const entry: DirstateEntry = {
    isTracked: (flags & FLAG.tracked) !== 0,
    inFirstParent: (flags & FLAG.inFirstParent) !== 0,
    isMerged: (flags & FLAG.merged) !== 0,
  };
  if (!(flags & FLAG.hasShape) || flags & FLAG.expectedModified) return entry;
  entry.shape = { mode: modeOf(flags), size: records[at + RECORD.size]! };
  if (flags & FLAG.hasTime && !(flags & FLAG.secondIsAmbiguous))
    entry.time = { seconds: records[at + RECORD.seconds]!, nanoseconds: records[at + RECORD.nanoseconds]! };
  return entry;
}

export function parseDirstateV2(hg: Folder, docket: Bytes): DirstateData {
  const name = dataFileName(docket);
  if (!name) throw damagedDirstate();
  const view = viewOf(docket);
  const data = (hg.read(name) ?? NO_BYTES).subarray(0, view.getUint32(DOCKET.usedSize));
  const records = parseDirstateTree(data, view.getUint32(DOCKET.rootOffset), view.getUint32(DOCKET.rootCount));
  if (!records) throw damagedDirstate();
  const text = toByteString(data);
  const textAt = (offset: number, length: number) => text.slice(offset, offset + length);
  const entries: DirstateData['entries'] = new Map();
  for (let at = 0; at < records.length; at += RECORD_WORDS) {
    const path = textAt(records[at + RECORD.pathOffset]!, records[at + RECORD.pathLength]!);
    if (!path || path[0] === '/') throw damagedDirstate();
    const entry = parseEntry(records, at);
    const sourceLength = records[at + RECORD.sourceLength]!;
    if (sourceLength) entry.copySource = textAt(records[at + RECORD.sourceOffset]!, sourceLength);
    entries.set(path, entry);
  }
  return { parents: parseParents(docket, V2_PARENTS), entries };
}

function flagsOf({ isTracked, inFirstParent, isMerged, shape, time }: DirstateEntry): number {
  const mode = shape?.mode ?? 0;
  let flags = 0;
  if (isTracked) flags |= FLAG.tracked;
  if (inFirstParent) flags |= FLAG.inFirstParent;
  if (isMerged) flags |= FLAG.merged;
  if (shape) flags |= FLAG.hasShape;
  if (mode & OWNER_EXECUTES) flags |= FLAG.executable;
  if ((mode & SYMLINK) === SYMLINK) flags |= FLAG.symlink;
  if (time) flags |= FLAG.hasTime;
  return flags;
}

/** Where the nodes of a folder's children are, and how many files lie below it at any depth. */
interface WrittenFolder {
  offset: number;
  childCount: number;
  entryCount: number;
  trackedCount: number;
}

/** Builds a data file. A node holds offsets, so all that it points at is written before it. */
class TreeWriter {
  readonly parts: Bytes[] = [];
  size = 0;
  private readonly children = new Map<RepoPath, Set<RepoPath>>();

  constructor(private readonly entries: DirstateData['entries']) {
    for (const file of entries.keys()) {
      for (let path = file; path; path = dirname(path))
        getOrAdd(this.children, dirname(path), () => new Set()).add(path);
    }
  }

  writeFolder(folder: RepoPath): WrittenFolder {
    const paths = [...(this.children.get(folder) ?? [])].sort();
    const nodes = new Uint8Array(paths.length * NODE_SIZE);
    let entryCount = 0;
    let trackedCount = 0;
    paths.forEach((path, index) => {
      const entry = this.entries.get(path);
      const below = this.children.has(path) ? this.writeFolder(path) : undefined;
      const node = new DataView(nodes.buffer, index * NODE_SIZE);
      this.writePath(node, path);
      if (below) this.writeChildren(node, below);
      if (entry) this.writeEntry(node, entry);
      else node.setUint16(NODE.flags, FLAG.directory);
      entryCount += (below?.entryCount ?? 0) + (entry ? 1 : 0);
      trackedCount += (below?.trackedCount ?? 0) + (entry?.isTracked ? 1 : 0);
    });
    return { offset: this.append(nodes), childCount: paths.length, entryCount, trackedCount };
  }

  /** Returns the offset of the bytes. */
  private append(bytes: Bytes): number {
    const offset = this.size;
    this.parts.push(bytes);
    this.size += bytes.length;
    return offset;
  }

  private writePath(node: DataView, path: RepoPath): void {
    node.setUint32(NODE.pathOffset, this.append(toBytes(path)));
    node.setUint16(NODE.pathLength, path.length);
    node.setUint16(NODE.baseNameStart, path.lastIndexOf('/') + 1);
  }

  private writeChildren(node: DataView, below: WrittenFolder): void {
    node.setUint32(NODE.childrenOffset, below.offset);
    node.setUint32(NODE.childCount, below.childCount);
    node.setUint32(NODE.entriesBelow, below.entryCount);
    node.setUint32(NODE.trackedBelow, below.trackedCount);
  }

  private writeEntry(node: DataView, entry: DirstateEntry): void {
    const { copySource, shape, time } = entry;
    if (copySource) {
      node.setUint32(NODE.sourceOffset, this.append(toBytes(copySource)));
      node.setUint16(NODE.sourceLength, copySource.length);
    }
    node.setUint16(NODE.flags, flagsOf(entry));
    node.setUint32(NODE.size, shape?.size ?? 0);
    node.setUint32(NODE.seconds, time?.seconds ?? 0);
    node.setUint32(NODE.nanoseconds, time?.nanoseconds ?? 0);
  }
}

/** Writes a whole new data file, and returns the docket that points at it. */
export function writeDirstateV2(hg: Folder, { parents, entries }: DirstateData): Bytes {
  const tree = new TreeWriter(entries);
  const root = tree.writeFolder('');
  const id = randomHex(4);
  hg.write(`dirstate.${id}`, concatBytes(tree.parts));

  const docket = toBytes(DIRSTATE_V2_MARK.padEnd(DOCKET.id, '\0') + id);
  const view = viewOf(docket);
  writeParents(docket, V2_PARENTS, parents);
  view.setUint32(DOCKET.rootOffset, root.offset);
  view.setUint32(DOCKET.rootCount, root.childCount);
  view.setUint32(DOCKET.entryCount, entries.size);
  view.setUint32(DOCKET.copyCount, [...entries.values()].filter(({ copySource }) => copySource).length);
  view.setUint32(DOCKET.usedSize, tree.size);
  view.setUint8(DOCKET.idLength, id.length);
  return docket;
}
