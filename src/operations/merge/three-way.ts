/**
 * Merges two versions of a text, given the one that both came from.
 *
 * Each side is a list of edits to the base. Edits that overlap or touch, with no untouched line of the base between
 * them, form a cluster. A cluster is a conflict if both sides changed its text, and in different ways.
 */
import type { Bytes } from '../../foundation/base/bytes';
import type { ByteString } from '../../foundation/base/types';
import { diffBlocks } from '../../foundation/diff/blocks';
import { Lines } from '../../foundation/diff/lines';
import { ConflictWriter, type MarkerStyle, type Sides } from './conflict-markers';

export type { Sides };

/** What becomes of a conflict: one of three kinds of markers, both sides in a row, or one side. */
export type ConflictStyle = MarkerStyle | 'union' | 'union-other-first' | 'local' | 'other';

type Side = 'local' | 'other';

/** A half-open range of the base's lines. */
interface Range {
  start: number;
  end: number;
}

interface Edit extends Range {
  side: Side;
  replacement: ByteString;
}

interface Cluster extends Range {
  edits: Edit[];
}

function editsOf(texts: Sides<Bytes>, side: Side): Edit[] {
  const lines = new Lines(texts[side]);
  const changes = diffBlocks(texts.base, texts[side]).filter(({ kind }) => kind === 'changed');
  return changes.map(({ leftStart, leftEnd, rightStart, rightEnd }) => ({
    side,
    start: leftStart,
    end: leftEnd,
    replacement: lines.text(rightStart, rightEnd),
  }));
}

function clustersOf(edits: Edit[]): Cluster[] {
  const clusters: Cluster[] = [];
  for (const edit of edits.toSorted((first, second) => first.start - second.start)) {
    const cluster = clusters.at(-1);
    if (cluster && edit.start <= cluster.end) {
      cluster.end = Math.max(cluster.end, edit.end);
      cluster.edits.push(edit);
    } else {
      clusters.push({ start: edit.start, end: edit.end, edits: [edit] });
    }
  }
  return clusters;
}

/** A range of the base, with edits that lie inside it, in order. */
function edited(base: Lines, { start, end }: Range, edits: Omit<Edit, 'side'>[]): ByteString {
  let text = '';
  let done = start;
  for (const edit of edits) {
    text += base.text(done, edit.start) + edit.replacement;
    done = edit.end;
  }
  return text + base.text(done, end);
}

function versionsOf(base: Lines, cluster: Cluster): Sides<ByteString> {
  const editsBy = (side: Side) => cluster.edits.filter((edit) => edit.side === side);
  return {
    base: base.text(cluster.start, cluster.end),
    local: edited(base, cluster, editsBy('local')),
    other: edited(base, cluster, editsBy('other')),
  };
}

/** Undefined if the style leaves this cluster to the user. */
function settle({ base, local, other }: Sides<ByteString>, style: ConflictStyle): ByteString | undefined {
  if (local === base) return other;
  if (other === base || other === local || style === 'local') return local;
  if (style === 'other') return other;
  if (style === 'union-other-first') return other + local;
  return style === 'union' ? local + other : undefined;
}

/** Markers end as the first line of the local text does. */
function markerLineEnd(local: Bytes): ByteString {
  return /\r\n?$/.exec(new Lines(local).text(0, 1))?.[0] ?? '\n';
}

export function mergeTexts(
  texts: Sides<Bytes>,
  style: ConflictStyle,
  labels: Sides<ByteString>,
): { text: ByteString; hasConflicts: boolean } {
  const base = new Lines(texts.base);
  const writer = new ConflictWriter(labels, markerLineEnd(texts.local));
  let hasConflicts = false;
  const merged = clustersOf([...editsOf(texts, 'local'), ...editsOf(texts, 'other')]).map((cluster) => {
    const versions = versionsOf(base, cluster);
    const settled = settle(versions, style);
    hasConflicts ||= settled === undefined;
    return { ...cluster, replacement: settled ?? writer.write(versions, style as MarkerStyle) };
  });
  return { text: edited(base, { start: 0, end: base.count }, merged), hasConflicts };
}
