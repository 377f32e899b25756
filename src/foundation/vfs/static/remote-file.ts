/** One file on a static host. Its length comes from the answer to a range, as HEAD cannot be trusted. */
import { type Bytes, concatBytes } from '../../base/bytes';
import { ascending, range } from '../../base/collections';
import { HgError } from '../../base/errors';
import { type Impatient, NotHereYet } from './not-here-yet';
import {
  type Answer,
  answerLater,
  answerNow,
  failureOf,
  isSuccess,
  saysMissing,
  type Span,
  withoutLogin,
} from './request';

const PAGE_SIZE = 1 << 14;
/** A blocking read also fetches the pages around it: at first this many, and then more each time. */
const SMALLEST_BLOCK = 16;
const LARGEST_BLOCK = 256;
/** Wanted pages with no more than this between them share a request. */
const LARGEST_GAP = 8;
const MOST_PAGES = 4096;
const PARTIAL_CONTENT = 206;
const FORBIDDEN = 403;

/** What the files of one host have learned of it. */
export class StaticHost implements Impatient {
  /** Whether a miss waits for the host, or throws `NotHereYet`. */
  mayBlock = true;
  /** Whether it has answered a range with just that part. */
  hasSentPart = false;
  /** A browser accepts no compressed answer to a range, and reports one as it does a lost connection. */
  compressesRanges = false;
  /** Whether it has said of a file that there is none. One that cannot list its files, such as S3, answers 403 then. */
  admitsMissing = false;

  withoutBlocking<Value>(read: () => Value): Value {
    const { mayBlock } = this;
    this.mayBlock = false;
    try {
      return read();
    } finally {
      this.mayBlock = mayBlock;
    }
  }
}

const spanOf = (first: number, last: number): Span => [first * PAGE_SIZE, (last + 1) * PAGE_SIZE];

function spansOf(pages: Iterable<number>): Span[] {
  const runs: [first: number, last: number][] = [];
  for (const page of [...pages].sort(ascending)) {
    const run = runs.at(-1);
    if (run && page - run[1] <= LARGEST_GAP + 1) run[1] = page;
    else runs.push([page, page]);
  }
  return runs.map(([first, last]) => spanOf(first, last));
}

/**
 * The length of the file that an answer holds a span of. Undefined if its bytes are not that span's, as when they were
 * compressed, or if a server on another origin does not expose Content-Range and the file may go on.
 */
function lengthBehind(answer: Answer, [start, end]: Span): number | undefined {
  const { length } = answer.data;
  if (answer.header('content-encoding')) return undefined;
  const size = Number(answer.header('content-range')?.split('/')[1]);
  if (size) return length === Math.min(end, size) - start ? size : undefined;
  return !start && length < end && length === Number(answer.header('content-length')) ? length : undefined;
}

export class RemoteFile {
  /** Whether the host answered 403. The file then counts as missing. */
  isRefused = false;
  private isMissing = false;
  private length: number | undefined;
  private whole: Bytes | undefined;
  private readonly pages = new Map<number, Bytes>();
  private block = SMALLEST_BLOCK;
  /** The failure of the first request for a range, which one for the whole file may not share. */
  private rangeFailure: Answer | undefined;
  /** The pages that the next requests will ask for. */
  private readonly wanted = new Set<number>();
  private arrival: Promise<unknown> | undefined;

  constructor(
    readonly url: string,
    private readonly host: StaticHost,
    private isReadInParts: boolean,
  ) {}

  /** Undefined if there is no such file. */
  size(): number | undefined {
    while (this.length === undefined && !this.isMissing) this.obtain(range(0, SMALLEST_BLOCK));
    return this.length;
  }

  /** Undefined if there is no such file. */
  read(offset: number, length: number): Bytes | undefined {
    if (length === Infinity) this.size();
    while (!this.isMissing) {
      const end = Math.min(offset + length, this.length ?? Infinity);
      if (this.whole) return this.whole.subarray(offset, end);
      const needed = range(Math.floor(offset / PAGE_SIZE), Math.ceil(end / PAGE_SIZE));
      const lacking = needed.filter((page) => !this.pages.has(page));
      if (!lacking.length)
        return this.join(needed)
          .subarray(offset % PAGE_SIZE)
          .subarray(0, Math.max(end - offset, 0));
      this.obtain(lacking);
    }
    return undefined;
  }

  /** Old pages are dropped only here, so that a read of any length can gather its own. */
  private join(pages: number[]): Bytes {
    const joined = concatBytes(pages.map((page) => this.pages.get(page)!));
    for (const oldest of this.pages.keys()) {
      if (this.pages.size <= MOST_PAGES) break;
      this.pages.delete(oldest);
    }
    return joined;
  }

  private get asksForRanges(): boolean {
    return this.isReadInParts && !this.rangeFailure && !this.host.compressesRanges;
  }

  private obtain(pages: number[]): void {
    if (this.host.mayBlock) {
      const span = this.asksForRanges ? this.blockAround(pages) : undefined;
      this.accept(answerNow(this.url, span), span);
      return;
    }
    for (const page of pages) this.wanted.add(page);
    this.arrival ??= this.fetchWanted();
    throw new NotHereYet(this.arrival);
  }

  /** A scan in either direction thus takes few requests, however long it is. */
  private blockAround(pages: number[]): Span {
    const { block } = this;
    this.block = Math.min(block * 2, LARGEST_BLOCK);
    const start = Math.floor(pages[0]! / block) * block;
    const pageCount = Math.ceil((this.length ?? Infinity) / PAGE_SIZE);
    const end = Math.min(Math.ceil((pages.at(-1)! + 1) / block) * block, pageCount);
    const lacking = range(start, end).filter((page) => !this.pages.has(page));
    return spanOf(lacking[0]!, lacking.at(-1)!);
  }

  private async fetchWanted(): Promise<void> {
    // The other reads of this turn add their pages first.
    await Promise.resolve();
    const spans = this.asksForRanges ? spansOf(this.wanted) : [];
    const [first, ...others] = spans;
    const fetchFirst = async () => this.accept(await answerLater(this.url, first), first);
    // A host that ignores Range would send the whole file for each.
    const further = this.host.hasSentPart ? others : [];
    try {
      await Promise.all([fetchFirst(), ...further.map((span) => this.fetchFurther(span))]);
    } finally {
      this.wanted.clear();
      this.arrival = undefined;
    }
  }

  /**
   * Chromium's cache lets requests for one URL go only in turn, so each further span has a query of its own. If that
   * gets it no part, the span is still lacking and is asked for again.
   */
  private async fetchFurther(span: Span): Promise<void> {
    const answer = await answerLater(`${this.url}?from=${span[0]}`, span);
    if (answer.status === PARTIAL_CONTENT) this.acceptPart(answer, span);
  }

  /** Keeps what an answer holds. After a useless answer to a range, the next request is for the whole file. */
  private accept(answer: Answer, span: Span | undefined): void {
    const { status } = answer;
    if (status === FORBIDDEN || saysMissing(answer)) this.acceptAbsence(answer);
    else if (span && status === PARTIAL_CONTENT) this.acceptPart(answer, span);
    else if (isSuccess(answer)) this.acceptWhole(answer.data);
    else if (span && this.length === undefined) this.rangeFailure = answer;
    else {
      // If a range failed before this, it was not for being one.
      this.rangeFailure = undefined;
      throw failureOf(this.url, answer);
    }
    if (!span && this.rangeFailure?.status === 0) this.host.compressesRanges = true;
  }

  private acceptAbsence(answer: Answer): void {
    if (this.length !== undefined) throw failureOf(this.url, answer);
    this.isMissing = true;
    this.isRefused = answer.status === FORBIDDEN;
    this.host.admitsMissing ||= !this.isRefused;
  }

  private acceptPart(answer: Answer, span: Span): void {
    const length = lengthBehind(answer, span);
    if (length === undefined) {
      this.isReadInParts = false;
      return;
    }
    this.noteLength(length);
    this.host.hasSentPart = true;
    const { data } = answer;
    for (let at = 0; at < data.length; at += PAGE_SIZE)
      this.pages.set((span[0] + at) / PAGE_SIZE, data.subarray(at, at + PAGE_SIZE));
  }

  private acceptWhole(data: Bytes): void {
    this.noteLength(data.length);
    this.whole = data;
    this.pages.clear();
  }

  /** A revlog that has grown still has what was read of it, and keeps its first length here. */
  private noteLength(length: number): void {
    this.length ??= length;
    if (length < this.length)
      throw new HgError('NETWORK', `${withoutLogin(this.url)} changed while it was read`, 'mount it again');
  }
}
