import type { Context } from '../../../repository/changesets/context';
import { comparedWith } from '../../../repository/changesets/presentation';
import type { Repository } from '../../../repository/repository';

/** What a changeset is compared with, to show its own changes. */
export type DiffBase = (context: Context) => Context;

/** That is its first parent, except for a committed merge under `diff.merge`. */
export async function openDiffBase(repo: Repository): Promise<DiffBase> {
  if (!repo.ui.config.value('diff.merge')) return comparedWith;
  const { automaticMerger } = await import('../../../operations/update/automatic-merge');
  const merge = await automaticMerger(repo);
  // A diffstat and a patch of one changeset ask in turn.
  const bases = new WeakMap<Context, Context>();
  return (context) => {
    if (context.isWorking || context.parents.length < 2) return comparedWith(context);
    if (!bases.has(context)) bases.set(context, merge(context.p1, context.p2));
    return bases.get(context)!;
  };
}
