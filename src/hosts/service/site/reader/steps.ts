/** What the searches in steps share. */

/** So many steps are fetched ahead of the one that is searched. More would still be under way after a stop. */
const STEPS_AHEAD = 12;

/** Starts the requests of a step and of those after it. A step whose request fails makes it again, and reports that. */
export function fetchAhead<Part>(parts: Part[], step: number, fetchPart: (part: Part) => Promise<unknown>): void {
  void Promise.allSettled(parts.slice(step, step + 1 + STEPS_AHEAD).map(fetchPart));
}
