/**
 * Both parents' nodes, then for each file: a state (`n`ormal, `a`dded, `r`emoved or `m`erged), and its mode, size, time
 * and the length of its name as big-endian i32, then the name, followed by NUL and the source if it is a copy.
 * A size of -1 means unknown, or merged on a removed file; -2 means that the file came from the second parent.
 */
import { type Bytes, fromHex, toBytes, toByteString, toHex, viewOf } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { splitOnce } from '../../foundation/base/strings';
import { type DirstateData, type DirstateEntry, isAdded } from './dirstate-entry';

const UNKNOWN = -1;
const FROM_SECOND_PARENT = -2;
const HEADER = 17;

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

export function parseDirstateV1(data: Bytes): DirstateData {
  const damaged = () => new HgError('CORRUPT', 'working directory state appears damaged!');
  if (data.length < 40) throw damaged();
  const view = viewOf(data);
  // Names that stand together become one string far sooner than the whole file would.
  const names = data.slice();
  let used = 0;
  for (let at = 40; at < data.length;) {
    const end = at + HEADER + (at + HEADER <= data.length ? view.getUint32(at + 13) : 0);
    if (end > data.length) throw damaged();
    names.copyWithin(used, at + HEADER, end);
    used += end - at - HEADER;
    at = end;
  }

  const text = toByteString(names.subarray(0, used));
  const hasCopies = text.includes('\0');
  const entries: DirstateData['entries'] = new Map();
  for (let at = 40, start = 0; at < data.length;) {
    const state = String.fromCharCode(data[at]!);
    if (state !== 'n' && !'arm'.includes(state)) throw damaged();
    const entry = toEntry(state, view.getInt32(at + 1), view.getInt32(at + 5), view.getInt32(at + 9), at);
    let path = text.slice(start, (start += view.getUint32(at + 13)));
    at += HEADER + path.length;
    if (hasCopies) [path, entry.copySource] = splitOnce(path, '\0');
    entries.set(path, entry);
  }
  return { parents: [toHex(data, 0, 20), toHex(data, 20, 40)], entries };
}

/** The four fields that version 1 has for an entry. */
export function legacyFields(entry: DirstateEntry): [state: string, mode: number, size: number, seconds: number] {
  const { isTracked, inFirstParent, isMerged, shape, time } = entry;
  if (!isTracked) return ['r', 0, isMerged ? (inFirstParent ? UNKNOWN : FROM_SECOND_PARENT) : 0, 0];
  if (isMerged) return [inFirstParent ? 'm' : 'n', 0, FROM_SECOND_PARENT, UNKNOWN];
  return isAdded(entry)
    ? ['a', 0, UNKNOWN, UNKNOWN]
    : ['n', shape?.mode ?? 0, shape?.size ?? UNKNOWN, time?.seconds ?? UNKNOWN];
}

function writeFields(view: DataView, at: number, entry: DirstateEntry): void {
  const fields = legacyFields(entry);
  view.setUint8(at, fields[0].charCodeAt(0));
  view.setInt32(at + 1, fields[1]);
  view.setInt32(at + 5, fields[2]);
  view.setInt32(at + 9, fields[3]);
}

/** For entries that changed but kept their names, by their offsets. That is far quicker than formatting all. */
export function patchDirstateV1(
  stored: Bytes,
  parents: DirstateData['parents'],
  changed: Map<number, DirstateEntry>,
): Bytes {
  const data = stored.slice();
  const view = viewOf(data);
  data.set(fromHex(parents.join('')));
  for (const [at, entry] of changed) writeFields(view, at, entry);
  return data;
}

export function formatDirstateV1({ parents, entries }: DirstateData): Bytes {
  const names = [''];
  entries.forEach(({ copySource }, path) => names.push(copySource === undefined ? path : `${path}\0${copySource}`));
  const data = toBytes('\0'.repeat(40) + names.join('\0'.repeat(HEADER)));
  const view = viewOf(data);
  data.set(fromHex(parents.join('')));
  let [at, index] = [40, 0];
  entries.forEach((entry) => {
    const { length } = names[++index]!;
    writeFields(view, at, entry);
    view.setInt32(at + 13, length);
    at += HEADER + length;
  });
  return data;
}
