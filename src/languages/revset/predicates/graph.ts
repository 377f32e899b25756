/** Predicates on the shape of history. */
import { ParseError } from '../../../foundation/base/errors';
import { NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { branchesOf } from '../../../repository/names/branches';
import { DRAFT, phaseOf } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { descendants, firstParentsOnly, headsOf, onlyIn } from '../../../repository/graph/graph';
import { preferredAncestor } from '../../../repository/graph/merge-base';
import { childrenOf, topologicalHeads } from '../../../repository/graph/topology';
import { workingParentRevs } from '../../../repository/working-parents';
import { nameArguments } from '../../syntax/calls';
import { type Call, committedOnly, expectArguments, fixedSet, integerOf, onlySet, type Predicate } from '../call';
import { ancestorSet, descendantSet } from '../generations';
import { RevSet } from '../rev-set';

function relatives(
  summary: string,
  find: (call: Call, start: RevSet, first: number, last: number) => RevSet,
): Predicate {
  return {
    usage: 'set[, depth]',
    summary,
    run(call) {
      const { set, depth, startdepth } = nameArguments(call.name, call.args, ['set', 'depth', 'startdepth']);
      if (!set) throw new ParseError(`${call.name} takes at least 1 argument`);
      const first = integerOf(startdepth, `${call.name} expects an integer startdepth`, 0);
      const last = integerOf(depth, `${call.name} expects an integer depth`, Infinity);
      if (first < 0 || last < 0) throw new ParseError(first < 0 ? 'negative startdepth' : 'negative depth');
      return call.subset.and(find(call, call.evaluate(set), first, last));
    },
  };
}

function parentPredicate(summary: string, pick: (parents: Rev[]) => Rev[]): Predicate {
  return {
    usage: '[set]',
    summary,
    run(call) {
      const revs = call.args.length ? [...call.evaluate(onlySet(call))] : [WORKING_REV];
      return call.subset.among(revs.flatMap((rev) => pick(call.repo.parents(rev))));
    },
  };
}

/** The ancestors that no other head has. */
function exclusiveAncestors(repo: Repository, revs: Rev[]): Rev[] {
  const above = descendantSet(repo, revs);
  const otherHeads = topologicalHeads(repo).filter((head) => !above.has(head));
  return onlyIn(repo, revs, otherHeads);
}

function stackBelow(repo: Repository, top: Rev): Rev[] {
  const merges = [...repo.revs()].filter((rev) => repo.parents(rev).length > 1);
  const merged = ancestorSet(repo, merges);
  return exclusiveAncestors(repo, [top]).filter((rev) => phaseOf(repo, rev) >= DRAFT && !merged.has(rev));
}

export const GRAPH_PREDICATES: Record<string, Predicate> = {
  ancestors: relatives('The set and its ancestors, up to a depth.', ({ repo }, start, first, last) =>
    ancestorSet(repo, start, first, last),
  ),
  descendants: relatives('The set and its descendants, down to a depth.', ({ repo }, start, first, last) =>
    descendantSet(repo, start, first, last),
  ),
  _firstancestors: {
    summary: '',
    run: (call) => call.subset.and(ancestorSet(firstParentsOnly(call.repo), call.evaluate(onlySet(call)))),
  },
  _firstdescendants: {
    summary: '',
    run(call) {
      const found = descendants(firstParentsOnly(call.repo), call.evaluate(onlySet(call)));
      return call.subset.among([...found].filter((rev) => call.repo.isVisible(rev)));
    },
  },
  stack: {
    usage: '[set]',
    summary:
      "The unpublished changesets since the last merge that lead only to a member, or to the working directory's parent.",
    run(call) {
      const [parent] = workingParentRevs(call.repo);
      const tops = call.args.length ? committedOnly(call.evaluate(onlySet(call))) : [parent];
      // `hg` takes the numbers 0 and -1 for no revision at all.
      return call.subset.among(tops.flatMap((top) => stackBelow(call.repo, top > 0 ? top : parent)));
    },
  },
  p1: parentPredicate('First parents of the set, or of the working directory.', (parents) => parents.slice(0, 1)),
  p2: parentPredicate('Second parents of the set, or of the working directory.', (parents) => parents.slice(1)),
  parents: parentPredicate('All parents of the set, or of the working directory.', (parents) => parents),
  ancestor: {
    usage: '*set',
    summary: 'The latest common ancestor.',
    cost: 0.5,
    run(call) {
      const revs = call.args.flatMap((arg) => [...call.evaluate(arg)]);
      const committed = (rev: Rev) => (rev === WORKING_REV ? workingParentRevs(call.repo)[0] : rev);
      const found = revs.length
        ? revs.reduce((left, right) => preferredAncestor(call.repo, committed(left), committed(right)))
        : undefined;
      return RevSet.of(found !== undefined && call.subset.has(found) ? [found] : []);
    },
  },
  commonancestors: {
    usage: 'set',
    summary: 'What is an ancestor of every member.',
    run(call) {
      const revs = [...call.evaluate(onlySet(call))];
      return revs.length
        ? revs.reduce((subset, rev) => subset.and(ancestorSet(call.repo, [rev])), call.subset)
        : RevSet.of([]);
    },
  },
  children: {
    usage: 'set',
    summary: 'Children of the members.',
    run(call) {
      const members = [...call.evaluate(onlySet(call))];
      if (members.length && call.subset.has(WORKING_REV)) committedOnly([WORKING_REV]);
      return call.subset.among(members.flatMap((rev) => childrenOf(call.repo, rev)));
    },
  },
  heads: {
    usage: 'set',
    summary: 'The set without the parents of its members.',
    run(call) {
      const members = [...call.evaluate(onlySet(call))].filter((rev) => rev !== NULL_REV);
      return call.subset.among(headsOf(call.repo, members));
    },
  },
  roots: {
    usage: 'set',
    summary: 'The set without the children of its members.',
    run(call) {
      const members = call.evaluate(onlySet(call));
      return call.subset.and(members.filter((rev) => !call.repo.parents(rev).some((parent) => members.has(parent))));
    },
  },
  only: {
    usage: 'set[, other]',
    summary: 'The history that the set has and the other set lacks. The other set defaults to all other heads.',
    run(call) {
      const { repo } = call;
      const [first, second] = expectArguments(call, 1, 2, 'only takes one or two arguments');
      const included = [...call.evaluate(first)];
      const excluded = second && [...call.evaluate(second)];
      if (!included.length) return RevSet.of([]);
      committedOnly([...included, ...(excluded ?? [])]);
      return call.subset.among(excluded ? onlyIn(repo, included, excluded) : exclusiveAncestors(repo, included));
    },
  },
  head: fixedSet('Heads of named branches.', ({ repo, subset }) =>
    subset.among([...branchesOf(repo).values()].flatMap(({ heads }) => heads)),
  ),
  merge: fixedSet('Changesets with two parents.', ({ repo, subset }) =>
    subset.filter((rev) => repo.parents(rev).length > 1),
  ),
  branchpoint: fixedSet('Where history forks.', ({ repo, subset }) =>
    subset.filter((rev) => childrenOf(repo, rev).length > 1),
  ),
};
