// Large histories, written straight into a bundle. Committing each changeset would take hours.
import { createCipheriv, createHash } from 'node:crypto';
import fs from 'node:fs';
import { seededRandom } from '../scripts/seeded-random.mjs';
import { native } from './race.mjs';

const NODE_SIZE = 20;
const NULL = Buffer.alloc(NODE_SIZE);
/** A chunk starts with its length, then the node, both parents, the delta's base and the link node, then one hunk. */
const LINK_NODE_OFFSET = 4 + 4 * NODE_SIZE;
const HUNK_HEADER_SIZE = 12;
const CHUNK_HEADER_SIZE = LINK_NODE_OFFSET + NODE_SIZE + HUNK_HEADER_SIZE;
const words = (...values) => Buffer.from(Uint32Array.from(values).buffer).swap32();
const nameOf = (file) => String(file).padStart(6, '0').replace(/.../, 'd$&/');
/** A manifest's line: the name, a zero byte, the node in hex and a newline. */
const LINE = nameOf(0).length + 1 + 2 * NODE_SIZE + 1;

/** A changegroup's chunk whose delta replaces a range of the first parent's text. */
function revision({ p1 = NULL, p2 = NULL, text, start = 0, end = 0, added = text, base = p1 }) {
  const sorted = [p1, p2].sort((left, right) => left.compare(right));
  const node = createHash('sha1').update(Buffer.concat(sorted)).update(text).digest();
  return {
    node,
    chunk: Buffer.concat([
      words(CHUNK_HEADER_SIZE + added.length),
      node,
      p1,
      p2,
      base,
      node,
      words(start, end, added.length),
      added,
    ]),
  };
}

function unbundle(folder, chunks) {
  const header = Buffer.from('\x0bCHANGEGROUP\0\0\0\0\x01\0\x07\x02version02', 'latin1');
  const file = fs.openSync(`${folder}.hg`, 'w');
  fs.writeSync(file, Buffer.concat([Buffer.from('HG20'), words(0, header.length), header]));
  for (const chunk of chunks) fs.writevSync(file, [words(chunk.length), chunk]);
  fs.writeSync(file, words(0, 0));
  fs.closeSync(file);
  native(['init', folder]);
  if (!native(['unbundle', `${folder}.hg`], folder).result.startsWith('0')) throw new Error(`hg refuses ${folder}.hg`);
  fs.rmSync(`${folder}.hg`);
}

/**
 * Each changeset adds or edits one file, and every fifth is a merge. Near the end, the files that are still missing
 * from `fileCount` arrive at once. With `fileSize` the files hold that many random bytes.
 */
export function generateLongHistory(folder, { changesets, fileCount, fileSize }) {
  const manifest = Buffer.alloc(fileCount * LINE);
  const changelog = [];
  const manifests = [];
  const filelogs = [];
  const heads = [];
  const noise = createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16));
  let unlinked = [];
  const below = seededRandom(1);
  const list = (file, node) => manifest.write(`${nameOf(file)}\0${node.toString('hex')}\n`, file * LINE, 'latin1');

  function edit(file, rev) {
    filelogs[file] ??= { chunks: [], text: Buffer.alloc(0) };
    const log = filelogs[file];
    const { length } = log.text;
    const added = fileSize ? noise.update(Buffer.alloc(fileSize)) : Buffer.from(`line ${rev} of ${nameOf(file)}\n`);
    const text = Buffer.concat([log.text, added]);
    const { node, chunk } = revision({ p1: log.node, text, start: length, end: length, added });
    Object.assign(log, { node, text: fileSize ? undefined : text }).chunks.push(chunk);
    unlinked.push(chunk);
    list(file, node);
  }

  /** `first` and `count` are the manifest's lines that differ from the first parent's. */
  function commit(parents, first, count, files) {
    const [p1, p2] = parents.map((parent) => heads[parent]);
    const rev = heads.length;
    const length = filelogs.length * LINE;
    const start = first * LINE;
    const end = (first + count) * LINE;
    const tree = revision({
      p1: p1?.tree,
      p2: p2?.tree,
      text: manifest.subarray(0, length),
      start,
      end: Math.min(end, p1?.length ?? 0),
      added: manifest.subarray(start, end),
    });
    const text = [
      tree.node.toString('hex'),
      `bench${rev % 9}`,
      `${1e9 + rev * 5000} 0`,
      ...files.map(nameOf),
      '',
      `Change ${rev}`,
    ];
    const { node, chunk } = revision({ p1: p1?.node, p2: p2?.node, base: NULL, text: Buffer.from(text.join('\n')) });
    for (const linked of [tree.chunk, ...unlinked]) node.copy(linked, LINK_NODE_OFFSET);
    unlinked = [];
    changelog.push(chunk);
    manifests.push(tree.chunk);
    heads.push({ node, tree: tree.node, length });
  }

  function change(parent, files) {
    for (const file of files) edit(file, heads.length);
    commit([parent], files[0], files.length, files);
  }

  function diverge() {
    const base = heads.length - 1;
    const side = below(filelogs.length - 1);
    const before = filelogs[side].node;
    change(base, [side]);
    list(side, before);
    change(base, [side + 1]);
    list(side, filelogs[side].node);
    commit([base + 2, base + 1], side, 1, []);
  }

  while (heads.length < changesets) {
    const rev = heads.length;
    const known = filelogs.length;
    if (rev >= changesets * 0.97 && known < fileCount && !fileSize)
      change(
        rev - 1,
        Array.from({ length: fileCount - known }, (_, at) => known + at),
      );
    else if (fileSize || known < 2 + rev / 40) change(rev - 1, [known]);
    else if (rev % 5 === 2 && rev + 3 <= changesets) diverge();
    else change(rev - 1, [below(known)]);
  }
  const named = filelogs.flatMap(({ chunks }, file) => [
    words(4 + nameOf(file).length),
    Buffer.from(nameOf(file)),
    ...chunks,
    words(0),
  ]);
  unbundle(folder, [...changelog, words(0), ...manifests, words(0), ...named, words(0)]);
}
