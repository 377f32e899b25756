import { fromText } from '../../../../foundation/base/bytes';
import { HgError } from '../../../../foundation/base/errors';
import type { ByteString, Rev } from '../../../../foundation/base/types';
import { loadKernels } from '../../../../foundation/kernel/instance';
import { SITE_INDEX } from '../../../../foundation/vfs/static/site-index';
import { editionOf } from '../edition';
import {
  type ChangeRecord,
  type FactName,
  type LogRecord,
  numberKey,
  type Outline,
  type SiteIndex,
  type TableName,
} from '../format';
import { fromJson } from '../frames';
import type { PieceSource } from '../piece-source';
import { type Row, Table } from '../table';
import { History } from './history';

/** Thrown where the site's tables do not answer a query. The engine then does, from the whole repository. */
export class NeedsEngine extends Error {}

/** The tables and facts of one edition of a published site. */
export class Site {
  /** Most links name a changeset that a page has shown, and then the table of nodes is not needed. */
  readonly knownRevs = new Map<string, Rev>();
  private parsedHistory: History | undefined;

  constructor(
    readonly index: SiteIndex,
    readonly pieces: PieceSource,
  ) {
    const { node, rev } = index.overview.main;
    this.knownRevs.set(node, rev);
  }

  get length(): number {
    return this.index.overview.changesetCount;
  }

  table(name: TableName): Table {
    return new Table(this.index.tables[name]);
  }

  async fact<Value>(name: FactName): Promise<Value> {
    return fromJson(await this.pieces.get(this.index.facts[name]));
  }

  private async checkIndex(): Promise<void> {
    await loadKernels();
    if (editionOf(this.index) === this.index.edition) return;
    throw new HgError('CORRUPT', `${fromText(this.pieces.base)}${SITE_INDEX} is damaged`, 'publish it again');
  }

  /** Nearly every query waits for this, so it checks the index too. */
  async history(): Promise<History> {
    if (this.parsedHistory) return this.parsedHistory;
    const [piece] = await Promise.all([this.pieces.get(this.index.facts.outline), this.checkIndex()]);
    this.parsedHistory ??= new History(fromJson<Outline>(piece));
    return this.parsedHistory;
  }

  async record<Value>(name: TableName, key: ByteString): Promise<Value | undefined> {
    const value = await this.pieces.read(this.table(name).get(key));
    return value && fromJson<Value>(value);
  }

  async recordsStartingWith<Value>(name: TableName, prefix: ByteString): Promise<Row<Value>[]> {
    const rows = await this.pieces.read(this.table(name).startingWith(prefix));
    return rows.map(([key, value]) => [key, fromJson(value)]);
  }

  async logRecord(rev: Rev): Promise<LogRecord> {
    const record = (await this.record<LogRecord>('log', numberKey(rev)))!;
    this.knownRevs.set(record.node, rev);
    return record;
  }

  async changeRecord(rev: Rev): Promise<ChangeRecord> {
    return (await this.record<ChangeRecord>('changes', numberKey(rev)))!;
  }
}
