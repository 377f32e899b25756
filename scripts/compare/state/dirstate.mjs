// Reads a dirstate of either version, without the sizes and times, which only spare work.
const NODE_SIZE = 20;
const V2_MARKER = 'dirstate-v2\n';
const V2_NODE_SIZE = 44;
const V1_HEAD_SIZE = 17;
const FROM_OTHER_PARENT = -2;
const WAS_MERGED = -1;

/** By the three lowest flags of version 2: tracked, in the first parent, and merged. */
const V2_STATES = [undefined, 'added', 'removed', 'normal', 'removed other', 'other', 'removed merged', 'merged'];

function stateOfVersion1(letter, size) {
  if (letter === 'n') return size === FROM_OTHER_PARENT ? 'other' : 'normal';
  if (letter !== 'r') return letter === 'a' ? 'added' : 'merged';
  return { [FROM_OTHER_PARENT]: 'removed other', [WAS_MERGED]: 'removed merged' }[size] ?? 'removed';
}

function* entriesOfVersion1(data) {
  for (let at = 2 * NODE_SIZE; at + V1_HEAD_SIZE <= data.length;) {
    const end = at + V1_HEAD_SIZE + data.readUInt32BE(at + 13);
    const [path, source] = data.toString('latin1', at + V1_HEAD_SIZE, end).split('\0');
    yield { path, source, state: stateOfVersion1(String.fromCharCode(data[at]), data.readInt32BE(at + 5)) };
    at = end;
  }
}

function* entriesOfVersion2(data, start, count) {
  const textAt = (at) =>
    data.toString('latin1', data.readUInt32BE(at), data.readUInt32BE(at) + data.readUInt16BE(at + 4));
  for (let at = start; at < start + count * V2_NODE_SIZE; at += V2_NODE_SIZE) {
    const state = V2_STATES[data.readUInt16BE(at + 30) & 7];
    if (state) yield { path: textAt(at), source: textAt(at + 8) || undefined, state };
    yield* entriesOfVersion2(data, data.readUInt32BE(at + 14), data.readUInt32BE(at + 18));
  }
}

/** `read` gives the bytes of a file in `.hg`, or none. */
export function readDirstate(read) {
  const data = read('dirstate');
  const isVersion2 = data.toString('latin1', 0, V2_MARKER.length) === V2_MARKER;
  const offsets = isVersion2 ? [12, 44] : [0, NODE_SIZE];
  const parents = offsets.map((at) => data.toString('hex', at, at + NODE_SIZE)).filter((node) => /[^0]/.test(node));
  if (!isVersion2) return { parents, entries: [...entriesOfVersion1(data)] };
  const tree = read(`dirstate.${data.toString('latin1', 125, 125 + data[124])}`);
  return { parents, entries: [...entriesOfVersion2(tree, data.readUInt32BE(76), data.readUInt32BE(80))] };
}
