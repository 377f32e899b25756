/** Where the rows of the history list come from: the pages of a log, or the steps of a search. */
import type { ChangesetBrief, ChangesetSummary, RepoQueries } from '../../src/index';
import { LOG_PAGE } from './readings';
import { SteppedSearch } from './stepped-search';

export type Row = ChangesetBrief & Partial<Pick<ChangesetSummary, 'parents' | 'graph'>>;

/** A paused search goes on once the rows in sight come this near to its last. */
const ROWS_AHEAD = 20;

export interface Listing {
  /** How many rows there are so far. */
  readonly count: number;
  /** Whether no more will come. */
  readonly isComplete: boolean;
  /** Why the list may lack changesets. */
  readonly damage: string | undefined;
  readonly error: unknown;
  readonly search?: SteppedSearch<Row>;
  /** Undefined if the row has not been read. */
  at(index: number): Row | undefined;
  /** Reads the row if need be. Undefined past the last. */
  reach(index: number): Promise<Row | undefined>;
  /** Starts to read what these rows need. `end` is exclusive. */
  show(first: number, end: number): void;
  /** A changeset's index, as far as it is known without a query. Otherwise -1. */
  find(name: string): number;
  /** As `find`, but it makes queries if they can tell. */
  locate(name: string): Promise<number>;
}

/** A short name may be a tag or a number, so it is not taken for the start of a hash. A row's hash may be short too. */
function isNamed({ rev, node }: Row, name: string): boolean {
  if (name === String(rev)) return true;
  const mayBeHash = /^[\da-f]{6,40}$/.test(name) && !/^\d{1,11}$/.test(name);
  return mayBeHash && (node.startsWith(name) || name.startsWith(node));
}

/** The changesets of a revset, or else the whole history with its graph. */
class PagedLog implements Listing {
  count = 0;
  isComplete = false;
  damage: string | undefined;
  error: unknown;
  private readonly rows = new Map<number, Row>();
  private readonly indexes = new Map<string, number>();
  /** While this is above 0, no rows are asked for. A fast scroll would otherwise ask for every page that it passes. */
  private busy = 0;

  constructor(
    private readonly repo: RepoQueries,
    private readonly revs: string,
    private readonly onChange: () => void,
  ) {}

  at(index: number): Row | undefined {
    return this.rows.get(index);
  }

  async reach(index: number): Promise<Row | undefined> {
    if (this.lacks(index)) await this.whileBusy(this.read(index, index + 1));
    return this.at(index);
  }

  show(first: number, end: number): void {
    if (this.busy || this.error) return;
    const missing = Array.from({ length: end - first }, (_, at) => first + at).filter((index) => this.lacks(index));
    if (!missing.length) return;
    const reading = this.read(missing[0]!, missing.at(-1)! + 1).catch((error: unknown) => {
      this.error = error;
    });
    void this.whileBusy(reading);
  }

  find(name: string): number {
    if (!this.indexes.has(name)) {
      const [index] = [...this.rows].find(([, row]) => isNamed(row, name)) ?? [];
      if (index !== undefined) this.indexes.set(name, index);
    }
    return this.indexes.get(name) ?? -1;
  }

  async locate(name: string): Promise<number> {
    if (this.find(name) < 0 && !this.revs) await this.whileBusy(this.countDownTo(name));
    return this.find(name);
  }

  private lacks(index: number): boolean {
    return !this.rows.has(index) && (!this.isComplete || index < this.count);
  }

  private async whileBusy(work: Promise<void>): Promise<void> {
    this.busy++;
    try {
      await work;
    } finally {
      this.busy--;
      this.onChange();
    }
  }

  private async countDownTo(name: string): Promise<void> {
    const { repo } = this;
    const [{ rev, node }, all] = await Promise.all([repo.changeset(name), this.isComplete || repo.log({ limit: 0 })]);
    // The null changeset and the working directory have no row.
    if (/^(0+|f+)$/.test(node)) return;
    this.indexes.set(name, (await repo.log({ revs: `${rev}:`, limit: 0 })).total - 1);
    if (all !== true) this.setTotal(all.total);
  }

  private setTotal(total: number): void {
    this.count = total;
    this.isComplete = true;
  }

  /** A link into old history reads only the rows in sight. Any other reading takes whole pages, to scroll smoothly. */
  private async read(first: number, end: number): Promise<void> {
    const grain = this.rows.size || first < LOG_PAGE ? LOG_PAGE : 1;
    const offset = Math.floor(first / grain) * grain;
    const limit = Math.ceil(end / grain) * grain - offset;
    const { revs } = this;
    const { items, total, error } = await this.repo.log({ offset, limit, ...(revs ? { revs } : { graph: true }) });
    for (const [at, item] of items.entries()) this.rows.set(offset + at, item);
    this.setTotal(total);
    this.damage = error;
  }
}

/** The changesets that have a name or some words. */
class SearchResults implements Listing {
  constructor(readonly search: SteppedSearch<Row>) {}

  get count(): number {
    return this.search.count;
  }

  get isComplete(): boolean {
    return this.search.state === 'done';
  }

  get damage(): string | undefined {
    return this.search.damage;
  }

  get error(): unknown {
    return this.search.error;
  }

  at(index: number): Row | undefined {
    return this.search.at(index);
  }

  reach(index: number): Promise<Row | undefined> {
    return this.search.reach(index);
  }

  show(_first: number, end: number): void {
    if (end + ROWS_AHEAD > this.count) this.search.needMore();
  }

  find(name: string): number {
    return this.search.items.findIndex((row) => isNamed(row, name));
  }

  locate(name: string): Promise<number> {
    return Promise.resolve(this.find(name));
  }
}

/** Text with a call or `::` in it is a revset, as in `log({ search })`. */
export function openListing(repo: RepoQueries, search: string | undefined, onChange: () => void): Listing {
  const text = search?.trim() ?? '';
  if (!text || /\w\(|::/.test(text)) return new PagedLog(repo, text, onChange);
  return new SearchResults(new SteppedSearch((cursor) => repo.search({ text, cursor }), onChange));
}
