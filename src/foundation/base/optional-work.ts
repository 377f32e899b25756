import { messageOf } from './errors';

/**
 * Handles the failure of work that no result depends on, such as filling a cache. No caller waits for that work, so
 * the failure is reported on the console.
 */
export function goWithout(missing: string): (error: unknown) => undefined {
  return (error) => {
    console.warn(`hgwasm goes on without ${missing}: ${messageOf(error)}`);
    return undefined;
  };
}
