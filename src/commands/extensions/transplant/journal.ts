/**
 * After a patch fails, `.hg/transplant/journal` has its changeset's header lines (`# User`, `# Date`, `# Node ID` and
 * `# Parent`) and description. `series` has the hashes that are left, and after a line `# Merges` those to merge with.
 */
import { HgError } from '../../../foundation/base/errors';
import { splitLines } from '../../../foundation/base/strings';
import { asNode, type ByteString, type NodeId } from '../../../foundation/base/types';

export const JOURNAL = 'transplant/journal';
export const SERIES = 'transplant/series';
const MERGES_LINE = '# Merges\n';

export interface Change {
  node: NodeId;
  user: ByteString;
  date: ByteString;
  parents: NodeId[];
  message: ByteString;
}

export function formatChange({ user, date, node, parents, message }: Change): ByteString {
  const header = [`User ${user}`, `Date ${date}`, `Node ID ${node}`, ...parents.map((parent) => `Parent ${parent}`)];
  return `${header.map((line) => `# ${line}\n`).join('')}${message}\n`;
}

export function parseChange(text: ByteString): Change {
  const lines = splitLines(text);
  const firstOfMessage = lines.findIndex((line) => !line.startsWith('# '));
  const headerLength = firstOfMessage < 0 ? lines.length : firstOfMessage;
  const header = lines.slice(0, headerLength);
  const valuesOf = (name: string) => {
    const prefix = `# ${name} `;
    return header.filter((line) => line.startsWith(prefix)).map((line) => line.slice(prefix.length));
  };
  const [user] = valuesOf('User');
  const [date] = valuesOf('Date');
  const [node = ''] = valuesOf('Node ID');
  if (user === undefined || date === undefined)
    throw new HgError('ABORT', 'filter corrupted changeset (no user or date)');
  return {
    user,
    date,
    node: asNode(node),
    parents: valuesOf('Parent').map(asNode),
    message: lines.slice(headerLength).join('\n'),
  };
}

export interface Series {
  nodes: NodeId[];
  merges: NodeId[];
}

export function formatSeries({ nodes, merges }: Series): ByteString {
  const linesOf = (list: NodeId[]) => list.map((node) => `${node}\n`).join('');
  return linesOf(nodes) + (merges.length ? MERGES_LINE + linesOf(merges) : '');
}

export function parseSeries(text: ByteString): Series {
  const [nodes = '', merges = ''] = text.split(MERGES_LINE);
  return { nodes: splitLines(nodes).map(asNode), merges: splitLines(merges).map(asNode) };
}
