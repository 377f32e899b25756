/** The subrepositories' part of `add`, `addremove`, `forget` and `remove`. */
import { HgError } from '../../../foundation/base/errors';
import { WORKING_REV } from '../../../foundation/base/types';
import type { Matcher } from '../../../foundation/match/matcher';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import { pathShower } from '../../../repository/workdir/path-display';
import { leadsSomewhere } from '../../../repository/workdir/working-files';
import { loadCoreCommand } from '../../framework/command-table';
import { dateFrom } from '../../framework/commit-options';
import type { Run, Wrapper } from '../../framework/extension';
import { matcherOf, runInside } from './inside';
import { owners } from './sources';
import { type Subrepo, subreposOf } from './subrepo';

/** Folders and patterns choose nothing. */
const onlyNamedFiles = (matcher: Matcher): Matcher => ({
  ...matcher,
  kind: 'pattern',
  matches: (path) => matcher.named.includes(path) && matcher.matches(path),
});

/** Runs the command in each subrepository for which `choose` gives files. Returns the worst exit code. */
async function runInEach(
  run: Run,
  choose: (subrepo: Subrepo, matcher: Matcher) => Matcher | undefined,
  changes?: object,
): Promise<number> {
  const working = run.repo!.context(WORKING_REV);
  const matcher = matcherOf(run, working);
  const codes = [0];
  for (const subrepo of subreposOf(working).filter(({ isReachable }) => isReachable)) {
    const files = choose(subrepo, matcher);
    if (files) codes.push(await runInside(run, subrepo, files, changes));
  }
  return Math.max(...codes);
}

/** The choice of `addremove` and `remove`. */
const namedOrAll = (run: Run) => (subrepo: Subrepo, matcher: Matcher) =>
  run.options.subrepos || subrepo.isNamedBy(matcher) ? subrepo.narrow(matcher) : undefined;

/** Once in a subrepository, it enters all below, as it does folders. */
const addAndRemoveInside = (run: Run, changes: object = {}) =>
  runInEach(run, namedOrAll(run), { ...changes, subrepos: true });

/** For `commit --addremove`. */
export async function markNewAndMissingInside(run: Run): Promise<void> {
  // A wrong date is refused before any file is added.
  dateFrom(run.ui, run.options.date as string | undefined);
  const command = await loadCoreCommand(run.ui.host, 'addremove');
  if (await addAndRemoveInside({ ...run, name: 'addremove', command }, { similarity: '0' }))
    throw new HgError('ABORT', 'failed to mark all new/missing files as added/removed');
}

const isTrackedBy = (subrepo: Subrepo, path: string): boolean => {
  const inner = subreposOf(subrepo.repo.context(WORKING_REV)).find((one) => one.holds(path));
  return inner ? isTrackedBy(inner, path.slice(inner.path.length + 1)) : dirstateOf(subrepo.repo).isTracked(path);
};

/** The named files that a subrepository still tracks, as after a dry run. The outer repository takes them for untracked. */
function warnOfUnforgotten(run: Run): boolean {
  const repo = run.repo!;
  const working = repo.context(WORKING_REV);
  const matcher = matcherOf(run, working);
  const paths = subreposOf(working)
    .filter(({ exists }) => exists)
    .flatMap((subrepo) =>
      subrepo
        .narrow(matcher)
        .named.filter((path) => isTrackedBy(subrepo, path))
        .map((path) => `${subrepo.path}/${path}`),
    );
  for (const path of paths.filter((one) => leadsSomewhere(repo.root, one)))
    repo.ui.warn(`not removing ${pathShower(repo, true)(path)}: file is already untracked\n`);
  return paths.length > 0;
}

export const TRACKING_WRAPPERS: Record<string, Wrapper> = {
  async add(run, proceed) {
    // A `.hgsub` that is only now being added names no subrepositories yet.
    const working = run.repo!.context(WORKING_REV);
    if (!working.has('.hgsub')) return proceed();
    const subrepos = subreposOf(working).filter(({ isForeign }) => !isForeign);
    try {
      for (const subrepo of subrepos) subrepo.checkAllowed();
    } catch (error) {
      // The outer files have been announced by then, and are not added.
      await proceed({ options: { ...run.options, dryRun: true } });
      throw error;
    }
    const choose = (subrepo: Subrepo, matcher: Matcher) =>
      run.options.subrepos ? subrepo.narrow(matcher) : onlyNamedFiles(subrepo.narrow(matcher));
    return Math.max(await proceed(), await runInEach(run, choose));
  },

  async addremove(run, proceed) {
    // The outer repository is the one to refuse a wrong similarity.
    const similarity = Number(run.options.similarity ?? 0);
    const isRefused = !(similarity >= 0 && similarity <= 100);
    return Math.max(isRefused ? 0 : await addAndRemoveInside(run), await proceed());
  },

  async forget(run, proceed) {
    const { repo, args, options } = run;
    // The command refuses these.
    if (!args.length || (options.dryRun && options.interactive)) return proceed();
    const inner = await runInEach(run, (subrepo, matcher) => onlyNamedFiles(subrepo.narrow(matcher)));
    const hasLeftOvers = !owners.has(repo!.layout) && warnOfUnforgotten(run);
    return Math.max(inner, await proceed(), hasLeftOvers ? 1 : 0);
  },

  async remove(run, proceed) {
    const { args, options } = run;
    if (!args.length && !options.after) return proceed();
    return Math.max(await runInEach(run, namedOrAll(run)), await proceed());
  },
};
