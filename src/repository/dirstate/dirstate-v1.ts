/**
 * Both parents' nodes, then for each file: a state (`n`ormal, `a`dded, `r`emoved or `m`erged), and its mode, size, time
 * and the length of its name as big-endian i32, then the name, followed by NUL and the source if it is a copy.
 * A size of -1 means unknown, or merged on a removed file; -2 means that the file came from the second parent.
 */
import { type Bytes, toBytes, toByteString, viewOf } from '../../foundation/base/bytes';
import { splitOnce } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import { type DirstateData, type DirstateEntry, isAdded } from './dirstate-entry';
import { damagedDirstate, parseParents, V1_PARENTS, writeParents } from './dirstate-header';

const UNKNOWN = -1;
const FROM_SECOND_PARENT = -2;

const FIRST_ENTRY = 40;
/** Offsets in an entry, which starts with its state. */
const MODE_AT = 1;
const SIZE_AT = 5;
const TIME_AT = 9;
const NAME_LENGTH_AT = 13;
const NAME_AT = 17;

function toEntry(state: string, mode: number, size: number, seconds: number, offset: number): DirstateEntry {
  const isMerged =
    state === 'm' || (state !== 'a' && size === FROM_SECOND_PARENT) || (state === 'r' && size === UNKNOWN);
  const isKnown = state === 'n' && size >= 0;
  return {
    isTracked: state !== 'r',
    inFirstParent: state === 'm' || (state !== 'a' && size !== FROM_SECOND_PARENT),
    isMerged,
    shape: isKnown ? { mode, size } : undefined,
    time: isKnown && seconds !== UNKNOWN ? { seconds, nanoseconds: 0 } : undefined,
    copySource: undefined,
    offset,
  };
}

/** All entries' names as one string. Decoding that once is far quicker than decoding each name, or the whole file. */
function joinedNames(data: Bytes): ByteString {
  const view = viewOf(data);
  const names = data.slice();
  let used = 0;
  for (let at = FIRST_ENTRY; at < data.length;) {
    const nameStart = at + NAME_AT;
    if (nameStart > data.length) throw damagedDirstate();
    const end = nameStart + view.getUint32(at + NAME_LENGTH_AT);
    if (end > data.length) throw damagedDirstate();
    names.copyWithin(used, nameStart, end);
    used += end - nameStart;
    at = end;
  }
  return toByteString(names.subarray(0, used));
}

export function parseDirstateV1(data: Bytes): DirstateData {
  const parents = parseParents(data, V1_PARENTS);
  const view = viewOf(data);
  const names = joinedNames(data);
  const hasCopies = names.includes('\0');
  const entries: DirstateData['entries'] = new Map();
  let nameStart = 0;
  for (let at = FIRST_ENTRY; at < data.length;) {
    const state = String.fromCharCode(data[at]!);
    if (state !== 'n' && !'arm'.includes(state)) throw damagedDirstate();
    const mode = view.getInt32(at + MODE_AT);
    const entry = toEntry(state, mode, view.getInt32(at + SIZE_AT), view.getInt32(at + TIME_AT), at);
    const nameLength = view.getUint32(at + NAME_LENGTH_AT);
    let path = names.slice(nameStart, nameStart + nameLength);
    if (hasCopies) [path, entry.copySource] = splitOnce(path, '\0');
    entries.set(path, entry);
    nameStart += nameLength;
    at += NAME_AT + nameLength;
  }
  return { parents, entries };
}

/** For a removed file, the size field tells what a merge had done to it. */
function sizeOfRemoved({ isMerged, inFirstParent }: DirstateEntry): number {
  if (!isMerged) return 0;
  return inFirstParent ? UNKNOWN : FROM_SECOND_PARENT;
}

/** The four fields that version 1 has for an entry. */
export function legacyFields(entry: DirstateEntry): [state: string, mode: number, size: number, seconds: number] {
  const { isTracked, inFirstParent, isMerged, shape, time } = entry;
  if (!isTracked) return ['r', 0, sizeOfRemoved(entry), 0];
  if (isMerged) return [inFirstParent ? 'm' : 'n', 0, FROM_SECOND_PARENT, UNKNOWN];
  if (isAdded(entry)) return ['a', 0, UNKNOWN, UNKNOWN];
  return ['n', shape?.mode ?? 0, shape?.size ?? UNKNOWN, time?.seconds ?? UNKNOWN];
}

function writeFields(view: DataView, at: number, entry: DirstateEntry): void {
  const fields = legacyFields(entry);
  view.setUint8(at, fields[0].charCodeAt(0));
  view.setInt32(at + MODE_AT, fields[1]);
  view.setInt32(at + SIZE_AT, fields[2]);
  view.setInt32(at + TIME_AT, fields[3]);
}

/** Overwrites the entries at some offsets, whose names must be unchanged. That is far quicker than formatting all. */
export function patchDirstateV1(
  stored: Bytes,
  parents: DirstateData['parents'],
  changed: Map<number, DirstateEntry>,
): Bytes {
  const data = stored.slice();
  const view = viewOf(data);
  writeParents(data, V1_PARENTS, parents);
  for (const [at, entry] of changed) writeFields(view, at, entry);
  return data;
}

export function formatDirstateV1({ parents, entries }: DirstateData): Bytes {
  // The names are encoded in one go, with gaps that the fields then fill. The empty name makes the first gap.
  const names = [''];
  entries.forEach(({ copySource }, path) => names.push(copySource === undefined ? path : `${path}\0${copySource}`));
  const data = toBytes('\0'.repeat(FIRST_ENTRY) + names.join('\0'.repeat(NAME_AT)));
  const view = viewOf(data);
  writeParents(data, V1_PARENTS, parents);
  let at = FIRST_ENTRY;
  let index = 1;
  entries.forEach((entry) => {
    const { length } = names[index++]!;
    writeFields(view, at, entry);
    view.setInt32(at + NAME_LENGTH_AT, length);
    at += NAME_AT + length;
  });
  return data;
}
