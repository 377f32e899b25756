/** Ways to go on after a failure without hiding it. */
import { HgError } from '../src/index';

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

/** A rejection handler for optional work, such as highlighting. It warns in the console, and gives undefined. */
export function goWithout(missing: string): (error: unknown) => undefined {
  return (error) => {
    console.warn(`hgwasm goes on without ${missing}: ${messageOf(error)}`);
    return undefined;
  };
}

/** A rejection handler that gives undefined for an `HgError` with one of these codes, and throws any other error. */
export function expecting(...codes: HgError['code'][]): (error: unknown) => undefined {
  return (error) => {
    if (error instanceof HgError && codes.includes(error.code)) return undefined;
    throw error;
  };
}

/** A browser may refuse `localStorage` altogether. */
export function withLocalStorage<Result>(purpose: string, use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch (error) {
    return goWithout(purpose)(error);
  }
}
