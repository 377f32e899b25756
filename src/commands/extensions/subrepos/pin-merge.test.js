import { expect, test } from 'vitest';
import { mergePin } from './pin-merge';

const pin = (source, revision) => ({ source, revision, kind: 'hg' });
const VERSIONS = [undefined, pin('here', '1'), pin('here', '2'), pin('there', '1'), pin('there', '3')];
const PAIRS = VERSIONS.flatMap((first) => VERSIONS.map((second) => [first, second]));

function mergedPin(versions) {
  const outcome = mergePin({ isDirty: false, ...versions });
  return outcome === 'removed' ? undefined : (versions[outcome] ?? outcome);
}

test('a change that only one side makes, or that both make alike, is taken without a question', () => {
  for (const [base, changed] of PAIRS) {
    expect(mergedPin({ base, ours: changed, theirs: base })).toEqual(changed);
    expect(mergedPin({ base, ours: base, theirs: changed })).toEqual(changed);
    expect(mergedPin({ base, ours: changed, theirs: changed })).toEqual(changed);
  }
});

test('a dirty subrepository is never replaced or removed without a question', () => {
  for (const ours of VERSIONS.slice(1))
    for (const [base, theirs] of PAIRS)
      expect(['theirs', 'removed']).not.toContain(mergePin({ base, ours, theirs, isDirty: true }));
});
