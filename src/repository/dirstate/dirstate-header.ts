/** The start of `.hg/dirstate`, which tells its version and the working directory's parents. */
import { type Bytes, fromHex, startsWithBytes, toHex } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { asNode, type NodeId } from '../../foundation/base/types';

export const DIRSTATE_V2_MARK = 'dirstate-v2\n';
const NODE_SIZE = 20;

type ParentOffsets = readonly [first: number, second: number];

export const V1_PARENTS: ParentOffsets = [0, 20];
/** After the mark. Each node is padded to 32 bytes. */
export const V2_PARENTS: ParentOffsets = [12, 44];
export const LONGEST_HEADER = 76;

export function damagedDirstate(): HgError {
  return new HgError('CORRUPT', 'working directory state appears damaged!');
}

/** Whether the file is of version 2, where it only points at a data file. */
export function isDocket(data: Bytes): boolean {
  return startsWithBytes(data, DIRSTATE_V2_MARK);
}

export function parseParents(data: Bytes, [first, second]: ParentOffsets): [NodeId, NodeId] {
  if (data.length < second + NODE_SIZE) throw damagedDirstate();
  return [asNode(toHex(data, first, first + NODE_SIZE)), asNode(toHex(data, second, second + NODE_SIZE))];
}

export function writeParents(data: Bytes, offsets: ParentOffsets, parents: readonly [NodeId, NodeId]): void {
  data.set(fromHex(parents[0]), offsets[0]);
  data.set(fromHex(parents[1]), offsets[1]);
}
