import { expect, test } from 'vitest';
import { checkPlan, parsePlan } from './plan-rules';

function stepsOf(plan, rules) {
  const steps = parsePlan(plan, (name) => name);
  const usual = {
    expected: ['aa', 'bb'],
    resolve: (node) => node,
    dropsMissing: false,
    isPublic: (node) => node === '00',
  };
  return checkPlan(steps, { ...usual, ...rules }).map(({ verb, node }) => `${verb} ${node}`);
}

test('comments, blank lines and summaries are passed over, and a letter stands for its verb', () => {
  expect(stepsOf('# first\n\n  p bb 2 a summary\nroll aa\n')).toEqual(['pick bb', 'roll aa']);
});

// The messages are those of `hg histedit --commands`.
test.each([
  ['pick', 'malformed line "pick"'],
  ['squash aa', 'unknown action "squash"'],
  ['fold aa\npick bb', 'first changeset cannot use verb "fold"'],
  ['pick aa\npick aa', 'duplicated command for changeset aa'],
  ['pick aa', 'missing rules for changeset bb'],
  ['pick 00', 'pick "00" changeset was not a candidate'],
  ['base aa', 'base "aa" changeset was an edited list candidate'],
])('the plan %j is refused', (plan, message) => {
  expect(() => stepsOf(plan)).toThrow(message);
});

test('a public changeset cannot be folded into', () => {
  expect(() => stepsOf('base 00\nfold aa\npick bb')).toThrow('cannot fold into public change 00');
});

test('histedit.dropmissing drops what a plan leaves out, but never everything', () => {
  expect(stepsOf('pick aa', { dropsMissing: true })).toEqual(['drop bb', 'pick aa']);
  expect(() => stepsOf('', { dropsMissing: true })).toThrow('no rules provided');
});
