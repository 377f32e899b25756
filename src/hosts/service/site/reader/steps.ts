/** What the searches in steps share. */
import type { SearchStep } from '../../queries/query-types';

/** So many steps are fetched ahead of the one that is searched. More would still be under way after a stop. */
const STEPS_AHEAD = 12;

/** Starts the requests of a step and of those after it. A step whose request fails makes it again, and reports that. */
export function fetchAhead<Part>(parts: Part[], step: number, fetchPart: (part: Part) => Promise<unknown>): void {
  void Promise.allSettled(parts.slice(step, step + 1 + STEPS_AHEAD).map(fetchPart));
}

export function positionAfter(step: number, count: number): Pick<SearchStep<never>, 'next' | 'progress'> {
  return step + 1 < count ? { next: step + 1, progress: (step + 1) / count } : { progress: 1 };
}
