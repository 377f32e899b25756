import { expect, test } from 'vitest';
import { outcomesOf } from './successor-sets';

/** Nodes are letters, and `a>bc` is a marker that splits `a`. The node `z` is not in the repository. */
function outcomesOfA(rewrites) {
  const markers = rewrites.split(' ').map((text) => ({ predecessor: text[0], successors: text.slice(2).split('') }));
  const rewritesOf = (node) => {
    const found = markers.filter(({ predecessor }) => predecessor === node);
    return found.length ? found : undefined;
  };
  const outcomes = outcomesOf('a', { rewritesOf, isPresent: (node) => node !== 'z' });
  return outcomes.map(({ nodes }) => nodes.join('')).sort();
}

test.each([
  ['a changeset that was never rewritten stands for itself', 'b>c', ['a']],
  ['a chain of rewrites ends at its last', 'a>b b>c', ['c']],
  ['a pruned changeset has no outcome', 'a>b b>', []],
  ['a successor that is not in the repository is no outcome', 'a>z', []],
  ['the parts of a split are one outcome, without those that were pruned', 'a>bcd c>', ['bd']],
  ['rival rewrites are separate outcomes', 'a>b a>c', ['b', 'c']],
  ['rivals that were rewritten into one are one', 'a>b a>c b>d c>d', ['d']],
  ['a part that diverged gives an outcome for each rival', 'a>bc c>d c>e', ['bd', 'be']],
  ['an outcome within another is no rival', 'a>b a>bc', ['bc']],
  ['a cycle has no outcome', 'a>b b>a', []],
  ['nor has one with a way out', 'a>b b>a b>c', []],
])('%s', (_, rewrites, outcomes) => {
  expect(outcomesOfA(rewrites)).toEqual(outcomes);
});
