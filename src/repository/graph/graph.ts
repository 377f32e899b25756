/** Algorithms on a graph whose parents always have lower numbers than their children. */
import { ascending, MaxHeap } from '../../foundation/base/collections';
import { NULL_REV, type Rev } from '../../foundation/base/types';

export interface Dag {
  readonly length: number;
  /** Without the null revision. */
  parents(rev: Rev): Rev[];
}

export function firstParentsOnly(dag: Dag): Dag {
  return { length: dag.length, parents: (rev) => dag.parents(rev).slice(0, 1) };
}

export function lowest(revs: Iterable<Rev>): Rev {
  let found = Infinity;
  for (const rev of revs) found = Math.min(found, rev);
  return found;
}

/** The graph as a walk sees it that reaches the revisions that pass `isEnd`, but goes no further. */
export function endingAt(dag: Dag, isEnd: (rev: Rev) => boolean): Dag {
  return { length: dag.length, parents: (rev) => (isEnd(rev) ? [] : dag.parents(rev)) };
}

/** The revisions and their ancestors, descending, as far down as `stop`. */
export function* ancestors(dag: Dag, revs: Iterable<Rev>, stop: Rev = NULL_REV): Generator<Rev> {
  const pending = new MaxHeap(revs);
  let previous = NaN;
  while (pending.size) {
    const rev = pending.pop();
    if (rev < stop) return;
    // Each child pushes its parent, and the heap gives such repeats one after the other.
    if (rev === previous) continue;
    previous = rev;
    yield rev;
    for (const parent of dag.parents(rev)) pending.push(parent);
  }
}

/** Like `ancestors`, but only what passes `isWithin` and is reached through such revisions. */
export function ancestorsWithin(dag: Dag, revs: Iterable<Rev>, isWithin: (rev: Rev) => boolean): Rev[] {
  const part: Dag = { length: dag.length, parents: (rev) => dag.parents(rev).filter(isWithin) };
  return [...ancestors(part, [...revs].filter(isWithin))];
}

/** Answers whether a revision is among some revisions' ancestors, walking only as far as each question needs. */
export function ancestryTest(dag: Dag, revs: Iterable<Rev>): (rev: Rev) => boolean {
  const walk = ancestors(dag, revs);
  const seen = new Set<Rev>();
  let reached = Infinity;
  return (rev) => {
    while (reached > rev) {
      const next = walk.next();
      reached = next.done ? -Infinity : next.value;
      seen.add(reached);
    }
    return seen.has(rev);
  };
}

/** A revision is its own ancestor, and the null revision is everyone's. */
export function isAncestor(dag: Dag, ancestor: Rev, descendant: Rev): boolean {
  return ancestor === NULL_REV || ancestryTest(dag, [descendant])(ancestor);
}

/** The revisions and their descendants, ascending. */
export function* descendants(dag: Dag, revs: Iterable<Rev>): Generator<Rev> {
  const found = new Set(revs);
  const takesAll = found.has(NULL_REV);
  for (let rev = lowest(found); rev < dag.length; rev++) {
    if (!takesAll && !found.has(rev) && !dag.parents(rev).some((parent) => found.has(parent))) continue;
    found.add(rev);
    yield rev;
  }
}

/** What descends from a root and is an ancestor of a head, both included, ascending. */
export function between(dag: Dag, roots: Iterable<Rev>, heads: Iterable<Rev>): Rev[] {
  const reached = new Set(roots);
  const candidates = [...ancestors(dag, heads, lowest(reached))].reverse();
  if (reached.has(NULL_REV))
    return candidates.length && candidates[0] !== NULL_REV ? [NULL_REV, ...candidates] : candidates;
  const found: Rev[] = [];
  for (const rev of candidates) {
    if (!reached.has(rev) && !dag.parents(rev).some((parent) => reached.has(parent))) continue;
    reached.add(rev);
    found.push(rev);
  }
  return found;
}

/** The ancestors of `heads` that are not ancestors of `bases`, ascending. */
export function onlyIn(dag: Dag, heads: Iterable<Rev>, bases: Iterable<Rev>): Rev[] {
  const isShared = ancestryTest(dag, bases);
  return [...ancestors(endingAt(dag, isShared), heads, 0)].filter((rev) => !isShared(rev)).reverse();
}

/** The members that are no other member's parent, in the order given. */
export function headsOf(dag: Dag, revs: Iterable<Rev>): Rev[] {
  const heads = new Set(revs);
  for (const rev of Array.from(heads)) for (const parent of dag.parents(rev)) heads.delete(parent);
  return [...heads];
}

/** The members with no parent among them, in the order given. */
export function rootsOf(dag: Dag, revs: Iterable<Rev>): Rev[] {
  const members = new Set(revs);
  return [...members].filter((rev) => !dag.parents(rev).some((parent) => members.has(parent)));
}

/** The members that are no other member's ancestor, in the order given. */
export function independent(dag: Dag, revs: readonly Rev[]): Rev[] {
  if (revs.length < 2) return [...revs];
  const isBelow = ancestryTest(
    dag,
    revs.flatMap((rev) => dag.parents(rev)),
  );
  return revs.filter((rev) => !isBelow(rev));
}

/** The common ancestors that are no other common ancestor's ancestor, descending. */
export function commonAncestorHeads(dag: Dag, left: Rev, right: Rev): Rev[] {
  if (left === NULL_REV || right === NULL_REV) return [];
  // Every path down from one side meets the other side's history at a common ancestor, or not at all.
  const isShared = ancestryTest(dag, [left]);
  const meetingPoints = [...ancestors(endingAt(dag, isShared), [right])].filter(isShared);
  return independent(dag, meetingPoints);
}

/** Of several candidates, those with the longest path to a root. */
export function deepest(dag: Dag, revs: readonly Rev[]): Rev[] {
  if (revs.length < 2) return [...revs];
  const depths = new Map<Rev, number>();
  for (const rev of [...ancestors(dag, revs)].sort(ascending)) {
    depths.set(rev, Math.max(0, ...dag.parents(rev).map((parent) => depths.get(parent)! + 1)));
  }
  const most = Math.max(...revs.map((rev) => depths.get(rev)!));
  return revs.filter((rev) => depths.get(rev) === most);
}

/** The one common ancestor that `hg` picks: the deepest, and of those the one with the lowest node. */
export function commonAncestor(dag: Dag & { node(rev: Rev): string }, left: Rev, right: Rev): Rev {
  const candidates = deepest(dag, commonAncestorHeads(dag, left, right));
  return candidates.sort((first, second) => (dag.node(first) < dag.node(second) ? -1 : 1))[0] ?? NULL_REV;
}
