/** Revisions as their revlogs store them. */
import { toByteString, toReadableText, toText } from '../../../foundation/base/bytes';
import { type ByteString, type NodeId, NULL_NODE, NULL_REV, type Rev } from '../../../foundation/base/types';
import type { Revlog } from '../../../repository/store/revlog';
import { PartialReading } from './damage-reports';
import type { StoredRevision } from './query-types';

function describeStored(revlog: Revlog, rev: Rev, maxBytes?: number): StoredRevision {
  const { index } = revlog;
  const text = revlog.readRaw(rev);
  const chain: StoredRevision['chain'] = [];
  for (let link = rev; link !== NULL_REV; link = revlog.deltaBase(link) ?? NULL_REV)
    chain.unshift({ rev: link, storedSize: index.storedLength(link) });
  const [first = NULL_REV, second = NULL_REV] = revlog.parents(rev);
  return {
    revlog: toText(revlog.name),
    rev,
    node: index.node(rev),
    hashedParents: [index.node(first), index.node(second)].sort() as [NodeId, NodeId],
    text: toReadableText(toByteString(text.subarray(0, maxBytes))),
    size: text.length,
    chain,
  };
}

export function describeRevision(
  name: ByteString,
  open: () => Revlog,
  node: NodeId,
  maxBytes?: number,
): StoredRevision {
  const reading = new PartialReading();
  const described = reading.read(() => {
    const revlog = open();
    return describeStored(revlog, revlog.rev(node), maxBytes);
  });
  const unknown = { rev: NULL_REV, text: '', size: 0, chain: [] };
  return (
    described ?? { revlog: toText(name), node, hashedParents: [NULL_NODE, NULL_NODE], ...unknown, ...reading.report }
  );
}
