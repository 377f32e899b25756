/** What the running command wants of large files. */
import type { Matcher } from '../../../foundation/match/matcher';
import type { Layout } from '../../../repository/layout';
import type { Repository } from '../../../repository/repository';

export interface Activity {
  /** Missing for the viewer's queries. */
  command?: string;
  /** Takes the place of what the command's patterns usually mean. */
  adjust?: (matcher: Matcher) => Matcher;
  /** What the patterns of `cat` mean by themselves. A stand-in that they match is shown as it is. */
  literal?: Matcher;
  /** Set if the command's patterns choose no large file. Stand-ins are then files like any other. */
  skipsLarge?: boolean;
  /** Set while large files count as untracked ones. */
  isIgnorant?: boolean;
}

const activities = new WeakMap<Layout, Activity>();

export function activityOf({ layout }: Repository): Activity {
  if (!activities.has(layout)) activities.set(layout, {});
  return activities.get(layout)!;
}

export async function adjusting<Result>(
  repo: Repository,
  adjust: Activity['adjust'],
  work: () => Promise<Result> | Result,
): Promise<Result> {
  activityOf(repo).adjust = adjust;
  try {
    return await work();
  } finally {
    activityOf(repo).adjust = undefined;
  }
}
