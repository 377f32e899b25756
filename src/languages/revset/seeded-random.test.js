import { expect, test } from 'vitest';
import { seededNumbers } from './seeded-random';

// From Python: random.Random(seed).randrange(2 ** 32), the first and the 2,000th.
test.each([
  ['', 4124137760, 4227014295],
  ['a', 2535034412, 3846366232],
  ['four', 1727712815, 2459097764],
  ['a longer seed', 4243436095, 775219435],
])('the seed %j gives the numbers of Python', (seed, first, last) => {
  const numbers = Array.from({ length: 2000 }, seededNumbers(seed));
  expect([numbers[0], numbers.at(-1)]).toEqual([first, last]);
});
