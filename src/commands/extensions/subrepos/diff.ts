/** `diff` goes on into the subrepositories that it names, or with `--subrepos` into all. */
import { pathBelow } from '../../../foundation/base/paths';
import { type ByteString, WORKING_NODE, WORKING_REV } from '../../../foundation/base/types';
import { intersectionOf } from '../../../foundation/match/matcher';
import { toRepoPath } from '../../../foundation/match/repo-path';
import { queryPair, querySingle } from '../../../languages/revset/query';
import type { Context } from '../../../repository/changesets/context';
import { pathShower } from '../../../repository/workdir/path-display';
import type { Run, Wrapper } from '../../framework/extension';
import { statePairs, withoutSubrepos } from './files';
import { matcherOf, runInside } from './inside';

function sidesOf({ repo, options }: Run): [older: Context, newer: Context] {
  const { change, rev, from, to } = options as { change?: string; rev: string[]; from?: string; to?: string };
  const at = (spec?: string) => querySingle(repo!, spec, WORKING_REV);
  if (change) return [at(change).p1, at(change)];
  if (from || to) return [at(from), at(to)];
  return queryPair(repo!, rev);
}

/** `--root` chooses files inside too, but does not shorten their names. */
function chosenFiles(run: Run, newer: Context) {
  const { ui, repo, options } = run;
  const matcher = matcherOf(run, newer);
  if (!options.root) return matcher;
  const root = toRepoPath(repo!.root, ui.host.cwd, options.root as ByteString, false);
  const show = pathShower(repo!, true);
  const own = withoutSubrepos(newer, matcher).named;
  for (const path of matcher.named.filter((one) => !own.includes(one) && pathBelow(root, one) === undefined))
    ui.warn(`warning: ${show(path)} not inside relative root ${show(root) || '.'}\n`);
  return intersectionOf(matcher, matcherOf({ ...run, args: [`path:${root}`], options: {} }, newer));
}

export const diffing: Wrapper = async (run, proceed) => {
  const exitCode = await proceed();
  const [older, newer] = sidesOf(run);
  const base = run.options.reverse ? newer : older;
  const target = run.options.reverse ? older : newer;
  const matcher = chosenFiles(run, newer);
  const pairs = statePairs(base, target, (subrepo) => !!run.options.subrepos || subrepo.isNamedBy(matcher));
  for (const [subrepo, ...sides] of pairs) {
    const [from, to] = sides.map(({ node }) => (node === WORKING_NODE ? 'wdir()' : node));
    const changes = { change: undefined, rev: [], from, to, reverse: false, root: undefined, subrepos: true };
    await runInside(run, subrepo, subrepo.narrow(matcher), changes);
  }
  return exitCode;
};
