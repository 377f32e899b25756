// The table records what the template filters `email`, `person`, `emailuser` and `user` of `hg` give.
import { expect, test } from 'vitest';
import { emailOf, emailUserOf, personOf, shortUserOf } from './people';

test.for([
  ['A. Cook <a.cook@example.com>', 'a.cook@example.com', 'A. Cook', 'a.cook', 'a'],
  ['"Cook, \\"A\\"" <cook@example.com>', 'cook@example.com', 'Cook, "A\\', 'cook', 'cook'],
  ['head.cook@example.com', 'head.cook@example.com', 'head cook', 'head.cook', 'head'],
  ['Head Cook', 'Head Cook', 'Head Cook', 'Head Cook', 'Head'],
  ['Cook <none>', 'none', 'Cook <none>', 'none>', 'none>'],
  ['<cook@example.com', 'cook@example.com', '', 'cook', 'cook'],
])('the user %s is split into its parts', ([user, ...parts]) => {
  expect([emailOf(user), personOf(user), emailUserOf(user), shortUserOf(user)]).toEqual(parts);
});
