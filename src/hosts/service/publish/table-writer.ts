import { type Bytes, toBytes } from '../../../foundation/base/bytes';
import type { ByteString } from '../../../foundation/base/types';
import { sha1 } from '../../../foundation/kernel/hashes';
import type { PieceRef, TableName, TableRoot } from '../site/format';
import { formatFrame, toJson } from '../site/frames';
import type { PieceWriter } from './piece-writer';

/** About how much of its size text keeps when it is compressed. */
export const TEXT_SHRINKAGE = 0.25;

interface Shape {
  /** The compressed size to aim at. Smaller pieces make a view cheaper, and the site's files more. */
  kilobytes: number;
  /** About how much of their size the records keep when they are compressed. */
  shrinkage: number;
  /** Whether the table holds the bulk of a repository, so that a very large one needs larger pieces. */
  isBulky?: true;
}

/** The tables that a search reads whole have large pieces, as a browser makes only six requests to a host at once. */
const SHAPES: Record<TableName, Shape> = {
  log: { kilobytes: 10, shrinkage: 0.22 },
  nodes: { kilobytes: 10, shrinkage: 0.55 },
  paths: { kilobytes: 24, shrinkage: 0.25 },
  histories: { kilobytes: 24, shrinkage: 0.25, isBulky: true },
  changes: { kilobytes: 40, shrinkage: 0.17, isBulky: true },
  versions: { kilobytes: 40, shrinkage: TEXT_SHRINKAGE, isBulky: true },
  search: { kilobytes: 96, shrinkage: 0.25 },
  tip: { kilobytes: 128, shrinkage: 0.22, isBulky: true },
};
const UPPER_LEVEL: Shape = { kilobytes: 8, shrinkage: 0.5 };
/** A table with more pieces lists them in a level of its own, which costs a round trip but keeps the index small. */
const MOST_IN_ROOT = 400;

/** A number from 0 to 1 that depends on the key alone. */
const lotOf = (key: ByteString) => parseInt(sha1(key).slice(0, 8), 16) / 2 ** 32;

/**
 * Takes records in the order of their keys. Where a piece ends depends on the keys near that place, and not on all that
 * came before. So a changed record changes its own piece, and seldom the next.
 */
export class TableWriter {
  private readonly firstKeys: ByteString[] = [];
  private readonly refs: PieceRef[] = [];
  private keys: ByteString[] = [];
  private values: Bytes[] = [];
  private weight = 0;
  private readonly aim: number;

  constructor(
    private readonly pieces: PieceWriter,
    private readonly shape: Shape,
    scale = 1,
  ) {
    this.aim = shape.kilobytes * 1000 * (shape.isBulky ? scale : 1);
  }

  static named(name: TableName, pieces: PieceWriter, scale: number): TableWriter {
    return new TableWriter(pieces, SHAPES[name], scale);
  }

  /** It keeps `value` for a while, which must not change. */
  add(key: ByteString, value: Bytes, shrinkage = this.shape.shrinkage): void {
    const { aim } = this;
    const weight = (key.length + value.length) * shrinkage;
    // Whoever reads a small record should not have to fetch a large one.
    if (weight >= aim) this.endPiece();
    this.keys.push(key);
    this.values.push(value);
    this.weight += weight;
    const least = aim * 0.7;
    if (this.weight >= aim * 1.6 || (this.weight >= least && lotOf(key) < weight / (aim - least))) this.endPiece();
  }

  addJson(key: ByteString, value: unknown): void {
    this.add(key, toJson(value));
  }

  private endPiece(): void {
    if (!this.keys.length) return;
    this.firstKeys.push(this.keys[0]!);
    this.refs.push(this.pieces.add(formatFrame({ label: this.keys, parts: this.values })));
    this.keys = [];
    this.values = [];
    this.weight = 0;
  }

  finish(): TableRoot {
    this.endPiece();
    const { firstKeys, refs } = this;
    if (refs.length <= MOST_IN_ROOT) return { depth: 0, keys: firstKeys, pieces: refs };
    const upper = new TableWriter(this.pieces, UPPER_LEVEL);
    for (const [at, key] of firstKeys.entries()) upper.add(key, toBytes(refs[at]!));
    const root = upper.finish();
    return { ...root, depth: root.depth + 1 };
  }
}
