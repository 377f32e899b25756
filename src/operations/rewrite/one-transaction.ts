/** A whole rewrite as one transaction. */
import { hasCode } from '../../foundation/base/errors';
import { dirstateOf } from '../../repository/dirstate/dirstate';
import type { Layout } from '../../repository/layout';
import type { Repository } from '../../repository/repository';
import { transact } from '../../repository/transactions/transaction';

const postponed = new WeakMap<Layout, (() => Promise<void>)[]>();

export const isInOneTransaction = ({ layout }: Repository) => postponed.has(layout);

/** For work that cannot be taken back, such as a strip. It waits for the rewrite's transaction, if there is one. */
export async function outsideTransaction({ layout }: Repository, work: () => Promise<void>): Promise<void> {
  const waiting = postponed.get(layout);
  if (waiting) waiting.push(work);
  else await work();
}

/** A failure takes all of the work back, but a stop for the user, as at a conflict, keeps what was done. */
export async function inOneTransaction(repo: Repository, name: string, work: () => Promise<void>): Promise<void> {
  const waiting: (() => Promise<void>)[] = [];
  const workUntilStopped = async () => {
    // Hooks are told from the start that changes are pending, as `hg` counts the rewrite's state among those.
    dirstateOf(repo).isChanged = true;
    try {
      await work();
      return undefined;
    } catch (error) {
      if (!hasCode(error, 'INTERVENTION')) throw error;
      return error;
    }
  };
  postponed.set(repo.layout, waiting);
  const stop = await transact(repo, name, workUntilStopped).finally(() => postponed.delete(repo.layout));
  if (stop) throw stop;
  for (const later of waiting) await later();
}
