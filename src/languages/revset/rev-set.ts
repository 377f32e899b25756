/** Ordered sets of revisions that compute no more than is asked of them. */
import { ascending, descending } from '../../foundation/base/collections';
import type { Rev } from '../../foundation/base/types';

export abstract class RevSet implements Iterable<Rev> {
  abstract [Symbol.iterator](): Iterator<Rev>;
  abstract has(rev: Rev): boolean;
  abstract reversed(): RevSet;
  abstract sorted(isDescending?: boolean): RevSet;

  /** Whether it was sorted for drawing as a graph, and so must keep its order there. */
  isTopological = false;

  static of(revs: Iterable<Rev>): RevSet {
    return new ListedSet(new Set(revs));
  }

  filter(test: (rev: Rev) => unknown): RevSet {
    return Object.assign(new FilteredSet(this, test), { isTopological: this.isTopological });
  }

  /** The members that the other set has too, in this set's order. */
  and(other: RevSet): RevSet {
    return other instanceof WholeRepository ? this : this.filter((rev) => other.has(rev));
  }

  among(revs: Iterable<Rev>): RevSet {
    return this.and(RevSet.of(revs));
  }

  take(count: number): Rev[] {
    const taken: Rev[] = [];
    if (count <= 0) return taken;
    for (const rev of this) {
      taken.push(rev);
      if (taken.length >= count) break;
    }
    return taken;
  }

  first(): Rev | undefined {
    return this.take(1)[0];
  }

  last(): Rev | undefined {
    return this.reversed().first();
  }
}

class ListedSet extends RevSet {
  constructor(private readonly members: ReadonlySet<Rev>) {
    super();
  }

  [Symbol.iterator](): Iterator<Rev> {
    return this.members.values();
  }

  has(rev: Rev): boolean {
    return this.members.has(rev);
  }

  reversed(): RevSet {
    return RevSet.of([...this.members].reverse());
  }

  sorted(isDescending = false): RevSet {
    return RevSet.of([...this.members].sort(isDescending ? descending : ascending));
  }
}

class FilteredSet extends RevSet {
  constructor(
    private readonly source: RevSet,
    private readonly test: (rev: Rev) => unknown,
  ) {
    super();
  }

  *[Symbol.iterator](): Iterator<Rev> {
    for (const rev of this.source) if (this.test(rev)) yield rev;
  }

  has(rev: Rev): boolean {
    return this.source.has(rev) && !!this.test(rev);
  }

  reversed(): RevSet {
    return this.source.reversed().filter(this.test);
  }

  sorted(isDescending?: boolean): RevSet {
    return this.source.sorted(isDescending).filter(this.test);
  }
}

/** Several sets one after the other, each revision once. */
export class JoinedSet extends RevSet {
  constructor(private readonly parts: readonly RevSet[]) {
    super();
  }

  *[Symbol.iterator](): Iterator<Rev> {
    const seen = new Set<Rev>();
    for (const part of this.parts) {
      for (const rev of part) {
        if (seen.has(rev)) continue;
        seen.add(rev);
        yield rev;
      }
    }
  }

  has(rev: Rev): boolean {
    return this.parts.some((part) => part.has(rev));
  }

  reversed(): RevSet {
    return RevSet.of(this).reversed();
  }

  sorted(isDescending = false): RevSet {
    const parts = this.parts.map((part) => part.sorted(isDescending));
    return new WalkedSet(merge(parts, isDescending), isDescending).sorted(isDescending);
  }
}

/** The members of sets that are all sorted in the same direction, in that direction, each once. */
function* merge(parts: RevSet[], isDescending: boolean): Generator<Rev> {
  const walks = parts.map((part) => part[Symbol.iterator]());
  const fronts = walks.map((walk) => walk.next());
  for (;;) {
    const next = fronts.filter(({ done }) => !done).map(({ value }): Rev => value);
    if (!next.length) return;
    const rev = isDescending ? Math.max(...next) : Math.min(...next);
    yield rev;
    fronts.forEach(({ value }, index) => {
      if (value === rev) fronts[index] = walks[index]!.next();
    });
  }
}

/** The visible revisions from `low` to `high`, both included. */
export class Span extends RevSet {
  constructor(
    protected readonly low: Rev,
    protected readonly high: Rev,
    protected readonly isVisible: (rev: Rev) => boolean,
    protected readonly isDescending = false,
  ) {
    super();
  }

  *[Symbol.iterator](): Iterator<Rev> {
    for (let step = 0; step <= this.high - this.low; step++) {
      const rev = this.isDescending ? this.high - step : this.low + step;
      if (this.isVisible(rev)) yield rev;
    }
  }

  has(rev: Rev): boolean {
    return rev >= this.low && rev <= this.high && this.isVisible(rev);
  }

  reversed(): RevSet {
    return this.sorted(!this.isDescending);
  }

  sorted(isDescending?: boolean): RevSet {
    return new Span(this.low, this.high, this.isVisible, isDescending);
  }
}

/** The subset that a query starts with. It lists neither the null revision nor the working directory, but `and` keeps both. */
export class WholeRepository extends Span {
  override and(other: RevSet): RevSet {
    return other.sorted(this.isDescending);
  }

  override sorted(isDescending?: boolean): RevSet {
    return new WholeRepository(this.low, this.high, this.isVisible, isDescending);
  }
}

/** The revisions of an ascending or descending walk. The walk goes only as far as needed, unless the set is read in reverse. */
export class WalkedSet extends RevSet {
  private readonly walk: Iterator<Rev>;
  private readonly found: Rev[] = [];
  private readonly members = new Set<Rev>();

  constructor(
    walk: Iterable<Rev>,
    private readonly isDescending: boolean,
  ) {
    super();
    this.walk = walk[Symbol.iterator]();
  }

  private advance(): boolean {
    const { done, value } = this.walk.next();
    if (done) return false;
    this.found.push(value);
    this.members.add(value);
    return true;
  }

  *[Symbol.iterator](): Iterator<Rev> {
    for (let at = 0; at < this.found.length || this.advance(); at++) yield this.found[at]!;
  }

  has(rev: Rev): boolean {
    const isAhead = (last?: Rev) => last === undefined || (this.isDescending ? rev < last : rev > last);
    while (isAhead(this.found.at(-1)) && this.advance());
    return this.members.has(rev);
  }

  reversed(): RevSet {
    return new ReversedWalk(this, !this.isDescending);
  }

  sorted(isDescending = false): RevSet {
    return isDescending === this.isDescending ? this : this.reversed();
  }
}

class ReversedWalk extends RevSet {
  constructor(
    private readonly walk: WalkedSet,
    private readonly isDescending: boolean,
  ) {
    super();
  }

  [Symbol.iterator](): Iterator<Rev> {
    return [...this.walk].reverse().values();
  }

  has(rev: Rev): boolean {
    return this.walk.has(rev);
  }

  reversed(): RevSet {
    return this.walk;
  }

  sorted(isDescending = false): RevSet {
    return isDescending === this.isDescending ? this : this.walk;
  }
}
