// The "minimal standard" generator of Park and Miller, so that tests and benchmarks get the same cases on every run.
const MULTIPLIER = 48271;
const MODULUS = 2 ** 31 - 1;

/** Returns a function that gives the next whole number below a limit. `seed` must not be 0. */
export function seededRandom(seed) {
  let state = seed;
  return (limit) => {
    state = (state * MULTIPLIER) % MODULUS;
    return state % limit;
  };
}
