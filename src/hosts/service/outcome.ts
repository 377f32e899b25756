import { toText } from '../../foundation/base/bytes';
import { HgError, messageOf } from '../../foundation/base/errors';
import type { Outcome } from './protocol';

/** An error does not keep its class on the way to the page, so it goes as data. */
export async function outcomeOf<Value>(work: () => Promise<Value>): Promise<Outcome<Value>> {
  try {
    return { value: await work() };
  } catch (error) {
    if (!(error instanceof HgError))
      return { error: { code: 'INTERNAL', message: `hgwasm failed unexpectedly: ${messageOf(error)}` } };
    return { error: { code: error.code, message: toText(error.message), hint: error.hint && toText(error.hint) } };
  }
}
