/**
 * The order of `sort(set, topo)`: children before parents, with each line of history kept together.
 *
 * Going down through history, each revision extends the strand that waits for it as a parent. Strands that wait for the
 * same revision become one. The main strand is put out as it grows, and takes in another once the two are about to meet.
 */
import type { Rev } from '../../foundation/base/types';
import { ancestors, type Dag, lowest } from '../../repository/graph/graph';

class Strand {
  readonly revs: Rev[] = [];
  /** The parents at its lower end, which the walk has not reached yet. */
  readonly awaited: Set<Rev>;

  constructor(awaited: Iterable<Rev> = []) {
    this.awaited = new Set(awaited);
  }

  meets(other: Strand): boolean {
    return [...this.awaited].some((rev) => other.awaited.has(rev));
  }
}

class Braid {
  /** Oldest first, starting with the main strand. */
  private strands: Strand[];
  private readonly output: Rev[] = [];

  constructor(private readonly main: Strand) {
    this.strands = [main];
  }

  get revs(): Rev[] {
    return [...this.output, ...this.strands.flatMap(({ revs }) => revs)];
  }

  /** Revisions must come in descending order. One that is not wanted still connects those above it to those below. */
  add(rev: Rev, parents: Rev[], isWanted: boolean): void {
    const strand = this.strandFor(rev);
    if (isWanted) strand.revs.push(rev);
    strand.awaited.delete(rev);
    for (const parent of parents) strand.awaited.add(parent);
    const next = this.continuationOfMain(strand);
    if (next) this.putOut(next);
  }

  /** A head starts a new strand. */
  private strandFor(rev: Rev): Strand {
    const [oldest, ...others] = this.strands.filter(({ awaited }) => awaited.has(rev));
    const strand = oldest ?? new Strand();
    if (!oldest) this.strands.push(strand);
    for (const other of others) this.join(strand, other);
    return strand;
  }

  /** A main strand that is empty or has reached a root goes on with the oldest other strand. */
  private continuationOfMain(extended: Strand): Strand | undefined {
    if (!this.main.awaited.size) return this.strands[1] ?? this.main;
    return extended.meets(this.main) ? extended : undefined;
  }

  /** A root of the main strand waits there, and so comes after the strand that takes over from it. */
  private putOut(strand: Strand): void {
    for (const rev of strand.revs.splice(0)) this.output.push(rev);
    if (strand !== this.main) this.join(this.main, strand);
  }

  private join(kept: Strand, ended: Strand): void {
    for (const rev of ended.revs) kept.revs.push(rev);
    for (const rev of ended.awaited) kept.awaited.add(rev);
    this.strands = this.strands.filter((strand) => strand !== ended);
  }
}

/** The lines of history that lead to `firstBranch` come first. */
export function sortTopologically(dag: Dag, revs: Iterable<Rev>, firstBranch: Iterable<Rev>): Rev[] {
  const wanted = new Set(revs);
  const braid = new Braid(new Strand(firstBranch));
  for (const rev of ancestors(dag, wanted, lowest(wanted))) braid.add(rev, dag.parents(rev), wanted.has(rev));
  return braid.revs;
}
