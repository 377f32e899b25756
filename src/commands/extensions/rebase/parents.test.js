import { expect, test } from 'vitest';
import { placeOf } from './parents';

/** Rebases `sources` in a graph that is given as each revision's parents, and returns the parents of the copies. */
function rebase(history, sources, destination) {
  const parents = [...history];
  const graph = {
    get length() {
      return parents.length;
    },
    parents: (rev) => parents[rev] ?? [],
    moves: new Map(sources.map((source) => [source, { destination }])),
    versionsOf: (rev) => [rev],
    isSettled: () => false,
    describe: String,
  };
  for (const source of sources) {
    graph.moves.get(source).result = parents.push(placeOf(graph, source).parents.filter((rev) => rev >= 0)) - 1;
  }
  return parents.slice(history.length);
}

/** 3 merges 2 and 1, and the destination 4 has the given parents. */
const withMerge = (...parents) => [[], [0], [0], [2, 1], parents];

// The expected parents are those of `hg rebase --keep` in the same graphs.
test.each([
  ['a line stays a line', [[], [0], [1], [0]], [1, 2], 3, [[3], [4]]],
  ['a changeset that stays behind is passed over', [[], [0], [1], [2], [0]], [1, 3], 4, [[4], [5]]],
  ["a merge's only moved parent becomes the first", withMerge(0), [1, 3], 4, [[4], [5, 2]]],
  ['a merge keeps the order of two moved parents', withMerge(0), [1, 2, 3], 4, [[4], [4], [6, 5]]],
  ['the destination replaces a second parent that it includes', withMerge(1), [3], 4, [[4, 2]]],
  ['the destination replaces a first parent that it includes', withMerge(2), [3], 4, [[4, 1]]],
  ['a merge of two ancestors of the destination is no merge afterwards', withMerge(1, 2), [3], 4, [[4]]],
])('%s', (_, history, sources, destination, expected) => {
  expect(rebase(history, sources, destination)).toEqual(expected);
});

test('a merge is refused if neither parent would change', () => {
  expect(() => rebase(withMerge(0), [3], 4)).toThrow('cannot rebase 3 without moving at least one of its parents');
});
