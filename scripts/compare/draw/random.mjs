import { seededRandom } from '../../seeded-random.mjs';

/** Seeds that follow each other would start with similar numbers. */
const SEED_SPREAD = 7919;
const WARM_UP = 4;
const FINE = 1 << 20;

/** Draws that depend only on the seed. */
export function randomOf(seed) {
  const below = seededRandom(((seed * SEED_SPREAD) % (2 ** 31 - 2)) + 1);
  for (let count = 0; count < WARM_UP; count++) below(2);
  const pick = (choices) => (choices.length ? choices[below(choices.length)] : undefined);
  return {
    below,
    pick,
    chance: (share) => below(FINE) < share * FINE,
    /** From `least` to `most` results of `make`. */
    several: (least, most, make) => Array.from({ length: least + below(most - least + 1) }, (_, index) => make(index)),
    /** One value of `[weight, value]` pairs. Weights are whole numbers. */
    weighted(pairs) {
      let rest = below(pairs.reduce((sum, [weight]) => sum + weight, 0));
      for (const [weight, value] of pairs) {
        if (rest < weight) return value;
        rest -= weight;
      }
      throw new Error('nothing to choose from');
    },
  };
}
