/**
 * `.hg/dirstate` is a docket: a mark (12 bytes), both parents (32 each), the offset and count of the root's children,
 * the counts of entries and of copies (4 each), 28 bytes that may be zero, the used size of the data file (4), and the
 * length (1) and text of the id in that file's name, `.hg/dirstate.ID`. `asm/dirstate-v2.ts` describes the data file.
 */
import {
  type Bytes,
  concatBytes,
  fromHex,
  NO_BYTES,
  randomHex,
  startsWithBytes,
  toBytes,
  toByteString,
  toHex,
  viewOf,
} from '../../foundation/base/bytes';
import { getOrAdd } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { dirname } from '../../foundation/base/paths';
import type { ByteString, RepoPath } from '../../foundation/base/types';
import { parseDirstateTree } from '../../foundation/kernel/parsers';
import { DIRSTATE_V2_MARK } from '../working-parents';
import type { Folder } from '../../foundation/vfs/folder';
import { type DirstateData, type DirstateEntry, REGULAR_FILE, SYMLINK } from './dirstate-entry';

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
const [TREE, USED_SIZE, ID] = [76, 120, 125];
const NODE_SIZE = 44;

export function dataFileName(docket: Bytes | undefined): ByteString | undefined {
  const id =
    docket && startsWithBytes(docket, DIRSTATE_V2_MARK) ? toByteString(docket.subarray(ID, ID + docket[ID - 1]!)) : '';
  return /^\w+$/.test(id) ? `dirstate.${id}` : undefined;
}

export function parseDirstateV2(hg: Folder, docket: Bytes): DirstateData {
  const damaged = () => new HgError('CORRUPT', 'working directory state appears damaged!');
  const name = dataFileName(docket);
  if (!name) throw damaged();
  const view = viewOf(docket);
  const data = (hg.read(name) ?? NO_BYTES).subarray(0, view.getUint32(USED_SIZE));
  const records = parseDirstateTree(data, view.getUint32(TREE), view.getUint32(TREE + 4));
  if (!records) throw damaged();
  const text = toByteString(data);
  const entries: DirstateData['entries'] = new Map();
  for (let at = 0; at < records.length; at += 8) {
    const field = (index: number) => records[at + index]!;
    const has = (flag: number) => (field(4) & flag) !== 0;
    const entry: DirstateEntry = {
      isTracked: has(FLAG.tracked),
      inFirstParent: has(FLAG.inFirstParent),
      isMerged: has(FLAG.merged),
    };
    if (has(FLAG.hasShape) && !has(FLAG.expectedModified)) {
      entry.shape = {
        mode: (has(FLAG.symlink) ? SYMLINK : REGULAR_FILE) | (has(FLAG.executable) ? 0o755 : 0o644),
        size: field(5),
      };
      if (has(FLAG.hasTime) && !has(FLAG.secondIsAmbiguous)) entry.time = { seconds: field(6), nanoseconds: field(7) };
    }
    if (!field(1) || text[field(0)] === '/') throw damaged();
    if (field(3)) entry.copySource = text.slice(field(2), field(2) + field(3));
    entries.set(text.slice(field(0), field(0) + field(1)), entry);
  }
  return { parents: [toHex(docket, 12, 32), toHex(docket, 44, 64)], entries };
}

function flagsOf(entry: DirstateEntry | undefined): number {
  if (!entry) return FLAG.directory;
  const { isTracked, inFirstParent, isMerged, shape, time } = entry;
  const mode = shape?.mode ?? 0;
  const flags = [
    isTracked && FLAG.tracked,
    inFirstParent && FLAG.inFirstParent,
    isMerged && FLAG.merged,
    shape && FLAG.hasShape,
    mode & 0o100 && FLAG.executable,
    (mode & SYMLINK) === SYMLINK && FLAG.symlink,
    time && FLAG.hasTime,
  ];
  return flags.reduce<number>((all, flag) => all | (flag || 0), 0);
}

/** Writes a whole new data file, and returns the docket that points at it. */
export function writeDirstateV2(hg: Folder, { parents, entries }: DirstateData): Bytes {
  const children = new Map<RepoPath, Set<RepoPath>>();
  for (const file of entries.keys()) {
    for (let path = file; path; path = dirname(path)) getOrAdd(children, dirname(path), () => new Set()).add(path);
  }
  const parts: Bytes[] = [];
  let size = 0;
  const append = (bytes: Bytes) => (size += parts[parts.push(bytes) - 1]!.length) - bytes.length;
  const writeFolder = (folder: RepoPath) => {
    const paths = [...(children.get(folder) ?? [])].sort();
    const nodes = new Uint8Array(paths.length * NODE_SIZE);
    const totals = { count: paths.length, withEntry: 0, tracked: 0 };
    paths.forEach((path, index) => {
      const entry = entries.get(path);
      const below = children.has(path) ? writeFolder(path) : { offset: 0, count: 0, withEntry: 0, tracked: 0 };
      const node = new DataView(nodes.buffer, index * NODE_SIZE);
      node.setUint32(0, append(toBytes(path)));
      node.setUint16(4, path.length);
      node.setUint16(6, path.lastIndexOf('/') + 1);
      if (entry?.copySource) node.setUint32(8, append(toBytes(entry.copySource)));
      node.setUint16(12, entry?.copySource?.length ?? 0);
      [below.offset, below.count, below.withEntry, below.tracked].forEach((value, field) =>
        node.setUint32(14 + field * 4, value),
      );
      node.setUint16(30, flagsOf(entry));
      [entry?.shape?.size, entry?.time?.seconds, entry?.time?.nanoseconds].forEach((value, field) =>
        node.setUint32(32 + field * 4, value ?? 0),
      );
      totals.withEntry += below.withEntry + Number(!!entry);
      totals.tracked += below.tracked + Number(!!entry?.isTracked);
    });
    return { offset: append(nodes), ...totals };
  };
  const root = writeFolder('');
  const id = randomHex(4);
  hg.write(`dirstate.${id}`, concatBytes(parts));

  const docket = toBytes(DIRSTATE_V2_MARK.padEnd(ID - 1, '\0') + String.fromCharCode(id.length) + id);
  const copies = [...entries.values()].filter(({ copySource }) => copySource).length;
  parents.forEach((node, index) => docket.set(fromHex(node), 12 + index * 32));
  [root.offset, root.count, entries.size, copies].forEach((value, field) =>
    viewOf(docket).setUint32(TREE + field * 4, value),
  );
  viewOf(docket).setUint32(USED_SIZE, size);
  return docket;
}
