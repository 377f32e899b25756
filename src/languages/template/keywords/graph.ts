/** Keywords for a changeset's place in the history. */
import { shortNode } from '../../../foundation/base/types';
import type { Context } from '../../../repository/changesets/context';
import { changesetId, graphSymbol, notableParents } from '../../../repository/changesets/presentation';
import { bisectLabel } from '../../../repository/graph/bisect-state';
import { childrenOf } from '../../../repository/graph/topology';
import { namesList, styledList } from '../lists';
import { type Keyword, ofChangeset, type Scope } from '../scope';
import { Compound, dictOf, Item, type Value } from '../values';

/** It has the changeset's keywords as members. JSON does not list those, and shows `{}`. */
function changesetValue(context: Context): Value {
  return new Compound(dictOf([]), { context }, () => changesetId(context));
}

function parentsOf(context: Context, scope: Scope): Value {
  const items = notableParents(context).map(
    (parent) => new Item(parent.rev, { context: parent }, () => changesetId(parent)),
  );
  return styledList(scope, items, { name: 'parent', terminator: ' ', holdsNumbers: true });
}

function childList({ repo, rev }: Context, scope: Scope): Value {
  const ids = childrenOf(repo, rev).map((child) => `${child}:${shortNode(repo.node(child))}`);
  return namesList(scope, ids, { name: 'children' }, (child) => ({ child }));
}

export const GRAPH_KEYWORDS: Record<string, Keyword> = {
  p1: ofChangeset('The first parent, as in {p1.node}.', ({ p1 }) => changesetValue(p1)),
  p2: ofChangeset('The second parent.', ({ p2 }) => changesetValue(p2)),
  p1rev: ofChangeset('', ({ p1 }) => p1.rev),
  p2rev: ofChangeset('', ({ p2 }) => p2.rev),
  p1node: ofChangeset('', ({ p1 }) => p1.node),
  p2node: ofChangeset('', ({ p2 }) => p2.node),
  parents: ofChangeset('The parents, unless the only one is the revision before.', parentsOf),
  children: ofChangeset('The children, as rev:hash.', childList),
  // Only changelogs of version 2, which are refused, store ranks.
  _fast_rank: ofChangeset('', () => null),
  graphnode: ofChangeset('Its symbol in a graph.', graphSymbol),
  bisect: ofChangeset('Its state in a bisection.', ({ repo, rev }) => bisectLabel(repo, rev) ?? null),
};
