/** Runs a command again within a subrepository. */
import type { Matcher } from '../../../foundation/match/matcher';
import { matchFiles } from '../../../languages/revset/query';
import type { Context } from '../../../repository/changesets/context';
import { delegate } from '../../framework/delegate';
import type { Run } from '../../framework/extension';
import { wholeOf } from './files';
import type { Subrepo } from './subrepo';

/** The files that the command line chooses, with those in subrepositories. */
export function matcherOf({ args, options }: Run, context: Context): Matcher {
  return wholeOf(
    matchFiles(context, { patterns: args, include: options.include as string[], exclude: options.exclude as string[] }),
  );
}

/** `matcher` takes the place of the command's patterns, and `changes` that of some options. */
export async function runInside(run: Run, subrepo: Subrepo, matcher: Matcher, changes: object = {}): Promise<number> {
  const { nesting } = subrepo.repo.options;
  nesting!.matcher = matcher;
  try {
    return await subrepo.blame(() =>
      delegate(subrepo.repo, run.name, run.command, run.args, { ...run.options, ...changes }),
    );
  } finally {
    nesting!.matcher = undefined;
  }
}
