/**
 * The description of a changeset that `qsave` makes: a title, `Dirstate: NODE NODE` if the queue is a repository, a blank
 * line, `Patch Data:`, the lines of `status`, and the lines of `series`, each of those after a colon.
 */
import { splitLines, splitOnce } from '../../../foundation/base/strings';
import { asNode, type ByteString, type NodeId } from '../../../foundation/base/types';
import { type Applied, formatStatusLine, parseStatusLine } from './series-file';

export interface SavedState {
  title: ByteString;
  /** The working directory's parents in the queue's own repository. */
  queueParents: [NodeId, NodeId] | undefined;
  applied: Applied[];
  /** Of `series`. */
  lines: ByteString[];
}

const DATA_HEADING = '\nPatch Data:\n';
const SERIES_PREFIX = ':';

export function formatSavedState({ title, queueParents, applied, lines }: SavedState): ByteString {
  const parents = queueParents ? `Dirstate: ${queueParents.join(' ')}\n` : '';
  const rows = [...applied.map(formatStatusLine), ...lines.map((line) => SERIES_PREFIX + line)];
  return `${title}\n${parents}${DATA_HEADING}${rows.join('\n')}\n`;
}

/** Undefined for the description of any other changeset. */
export function parseSavedState(description: ByteString): SavedState | undefined {
  const [head, data] = splitOnce(description, DATA_HEADING);
  if (data === undefined) return undefined;
  const parents = /^Dirstate: (\w+) (\w+)/m.exec(head);
  const rows = splitLines(data);
  const isOfSeries = (row: ByteString) => row.startsWith(SERIES_PREFIX);
  return {
    title: splitLines(head)[0] ?? '',
    queueParents: parents ? [asNode(parents[1]!), asNode(parents[2]!)] : undefined,
    applied: rows.filter((row) => !isOfSeries(row)).flatMap((row) => parseStatusLine(row) ?? []),
    lines: rows.filter(isOfSeries).map((row) => row.slice(SERIES_PREFIX.length)),
  };
}
