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

/** The revisions and their ancestors, descending, as far down as `stop`. */
export function* ancestors(dag: Dag, revs: Iterable<Rev>, stop: Rev = NULL_REV): Generator<Rev> {
  const pending = new MaxHeap(revs);
  for (let last = NaN; pending.size;) {
    const rev = pending.pop();
    if (rev < stop) return;
    if (rev === last) continue;
    yield (last = rev);
    for (const parent of dag.parents(rev)) pending.push(parent);
  }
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
  return candidates.filter(
    (rev) => (reached.has(rev) || dag.parents(rev).some((parent) => reached.has(parent))) && reached.add(rev),
  );
}

/** The ancestors of `heads` that are not ancestors of `bases`, ascending. */
export function onlyIn(dag: Dag, heads: Iterable<Rev>, bases: Iterable<Rev>): Rev[] {
  const isShared = ancestryTest(dag, bases);
  const pruned: Dag = { length: dag.length, parents: (rev) => (isShared(rev) ? [] : dag.parents(rev)) };
  return [...ancestors(pruned, heads, 0)].filter((rev) => !isShared(rev)).reverse();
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

/** The common ancestors that have no common ancestor above them, descending. */
export function commonAncestorHeads(dag: Dag, left: Rev, right: Rev): Rev[] {
  const [LEFT, RIGHT, BELOW_RESULT] = [1, 2, 4];
  if (left === NULL_REV || right === NULL_REV) return [];
  if (left === right) return [left];
  const marks = new Map([
    [left, LEFT],
    [right, RIGHT],
  ]);
  const pending = new MaxHeap(marks.keys());
  const heads: Rev[] = [];
  for (let open = 2; open > 0;) {
    const rev = pending.pop();
    let mark = marks.get(rev)!;
    if (!(mark & BELOW_RESULT)) open--;
    if (mark === (LEFT | RIGHT)) {
      heads.push(rev);
      mark |= BELOW_RESULT;
    }
    for (const parent of dag.parents(rev)) {
      const before = marks.get(parent);
      if (before === undefined) pending.push(parent);
      const after = (before ?? 0) | mark;
      open += Number(!(after & BELOW_RESULT)) - Number(before !== undefined && !(before & BELOW_RESULT));
      marks.set(parent, after);
    }
  }
  return heads;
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
