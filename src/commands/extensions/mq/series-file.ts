/**
 * The text files of a queue. A line of `series` is a patch's name, a comment after `#`, or both; within the comment,
 * `#+NAME` and `#-NAME` are guards. A line of `status` is `NODE:NAME`, for each applied patch from the lowest up.
 */
import { splitOnce, trim } from '../../../foundation/base/strings';
import { asNode, type ByteString, type NodeId } from '../../../foundation/base/types';

export interface Applied {
  node: NodeId;
  name: ByteString;
}

/** With the blank before it, which goes when the guard goes. A second sign makes it a plain comment. */
const GUARD_MARK = /[ \t]?#([-+](?![-+])[^# \t\r\n\f]+)/g;

/** Empty for a line that has only a comment. */
export const nameOn = (line: ByteString) => trim(splitOnce(line, '#')[0]);

/** Each with its sign. */
export const guardsOn = (line: ByteString) => Array.from(line.matchAll(GUARD_MARK), ([, guard]) => guard!);

/** Replaces a line's guards, and keeps its comment. */
export function withGuards(line: ByteString, guards: ByteString[]): ByteString {
  return line.replace(GUARD_MARK, '') + guards.map((guard) => ` #${guard}`).join('');
}

export function parseStatusLine(line: ByteString): Applied | undefined {
  const [node, name] = splitOnce(line, ':');
  return name === undefined ? undefined : { node: asNode(node), name };
}

export const formatStatusLine = ({ node, name }: Applied) => `${node}:${name}`;
