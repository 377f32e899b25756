/**
 * Both parents' nodes, then for each file: a state (`n`ormal, `a`dded, `r`emoved or `m`erged), and its mode, size, time
 * and the length of its name as big-endian i32, then the name, followed by NUL and the source if it is a copy.
 * A size of -1 means unknown, or merged on a removed file; -2 means that the file came from the second parent.
 */
import { type Bytes, fromHex, toBytes, toByteString, toHex, viewOf } from '../base/bytes';
import { HgError } from '../base/errors';
import { splitOnce } from '../base/strings';
import { type DirstateData, type DirstateEntry, isAdded } from './dirstate-entry';

const UNKNOWN = -1;
const FROM_SECOND_PARENT = -2;
const HEADER = 17;

function toEntry(state: string, mode: number, size: number, seconds: number): DirstateEntry {
  const isMerged =
    state === 'm' || (state !== 'a' && size === FROM_SECOND_PARENT) || (state === 'r' && size === UNKNOWN);
  const entry: DirstateEntry = {
    isTracked: state !== 'r',
    inFirstParent: state === 'm' || (state !== 'a' && size !== FROM_SECOND_PARENT),
    isMerged,
  };
  if (state !== 'n' || size < 0) return entry;
  entry.shape = { mode, size };
  if (seconds !== UNKNOWN) entry.time = { seconds, nanoseconds: 0 };
  return entry;
}

export function parseDirstateV1(data: Bytes): DirstateData {
  const damaged = () => new HgError('CORRUPT', 'working directory state appears damaged!');
  if (data.length < 40) throw damaged();
  const [view, text] = [viewOf(data), toByteString(data)];
  const entries: DirstateData['entries'] = new Map();
  for (let at = 40; at < data.length;) {
    const end = at + HEADER + (at + HEADER <= data.length ? view.getUint32(at + 13) : 0);
    if (end > data.length || !'narm'.includes(text[at]!)) throw damaged();
    const [path, copySource] = splitOnce(text.slice(at + HEADER, end), '\0');
    const entry = toEntry(text[at]!, view.getInt32(at + 1), view.getInt32(at + 5), view.getInt32(at + 9));
    if (copySource !== undefined) entry.copySource = copySource;
    entries.set(path, entry);
    at = end;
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

export function formatDirstateV1({ parents, entries }: DirstateData): Bytes {
  const nameOf = (path: string, { copySource }: DirstateEntry) =>
    copySource === undefined ? path : `${path}\0${copySource}`;
  let text = '\0'.repeat(40);
  for (const [path, entry] of entries) text += '\0'.repeat(HEADER) + nameOf(path, entry);
  const data = toBytes(text);
  const view = viewOf(data);
  data.set(fromHex(parents.join('')));
  let at = 40;
  for (const [path, entry] of entries) {
    const [state, ...numbers] = legacyFields(entry);
    const { length } = nameOf(path, entry);
    data[at] = state.charCodeAt(0);
    [...numbers, length].forEach((value, index) => view.setInt32(at + 1 + index * 4, value));
    at += HEADER + length;
  }
  return data;
}
