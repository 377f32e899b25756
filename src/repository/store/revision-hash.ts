import { type Bytes, fromHex } from '../../foundation/base/bytes';
import { asNode, type NodeId } from '../../foundation/base/types';
import { sha1 } from '../../foundation/kernel/hashes';

/** A revision's node is the SHA-1 of the smaller parent, the larger parent and the text. */
export function hashRevision(text: Bytes, p1: NodeId, p2: NodeId): NodeId {
  return asNode(sha1(fromHex(p1 < p2 ? p1 + p2 : p2 + p1), text));
}
