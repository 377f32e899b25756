// A long history with many merges, written straight into a bundle. Committing each changeset would take many minutes.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { native } from './race.mjs';

const NULL = Buffer.alloc(20);
const word = (value) => Buffer.from(Uint32Array.of(value).buffer).swap32();

/** Of every ten changesets, two lie on a side line that the last one merges. They have no files. */
function parentsOf(rev) {
  return { 7: [rev - 4], 9: [rev - 1, rev - 3] }[rev % 10] ?? [rev - 1];
}

export function generateLongHistory(folder, count) {
  const nodes = [];
  const chunks = Array.from({ length: count }, (_, rev) => {
    const [p1 = NULL, p2 = NULL] = parentsOf(rev).map((parent) => nodes[parent]);
    const text = Buffer.from(`${'0'.repeat(40)}\nbench${rev % 9}\n${1e9 + rev * 5000} 0\n\nChange ${rev}`);
    const node = createHash('sha1')
      .update(Buffer.concat([p1, p2].sort((left, right) => left.compare(right))))
      .update(text)
      .digest();
    nodes.push(node);
    return Buffer.concat([
      word(116 + text.length),
      node,
      p1,
      p2,
      NULL,
      node,
      word(0),
      word(0),
      word(text.length),
      text,
    ]);
  });
  const payload = Buffer.concat([...chunks, Buffer.alloc(12)]);
  const header = Buffer.from('\x0bCHANGEGROUP\0\0\0\0\x01\0\x07\x02version02', 'latin1');
  native(['init', folder]);
  fs.writeFileSync(
    `${folder}.hg`,
    Buffer.concat([
      Buffer.from('HG20'),
      word(0),
      word(header.length),
      header,
      word(payload.length),
      payload,
      word(0),
      word(0),
    ]),
  );
  native(['unbundle', `${folder}.hg`], folder);
}
