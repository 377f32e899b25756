/** A subrepository is reverted whole, where the chosen files include its folder. */
import { HgError } from '../../../foundation/base/errors';
import { WORKING_REV } from '../../../foundation/base/types';
import { hidePassword } from '../../../foundation/config/paths';
import { ALL_FILES, filesWhere, type Matcher } from '../../../foundation/match/matcher';
import { presentPath, type RevertFacts } from '../../../repository/add-ons';
import { Changeset } from '../../../repository/changesets/context';
import { statusToShow } from '../../../repository/changesets/status';
import type { Layout } from '../../../repository/layout';
import { changing } from '../../../repository/transactions/locks';
import { pathShower } from '../../../repository/workdir/path-display';
import type { Run, Wrapper } from '../../framework/extension';
import { wholeOf } from './files';
import { matcherOf } from './inside';
import { checkOut } from './merge';
import { type Subrepo, subreposOf } from './subrepo';

/** Set while the command `revert` runs, whose options choose the files inside too. */
const commandLines = new WeakMap<Layout, Run>();

function filesToRevert(subrepo: Subrepo): Matcher {
  const { parent, repo } = subrepo;
  const run = commandLines.get(parent.layout);
  if (!run) return ALL_FILES;
  if (!run.options.all) return subrepo.narrow(matcherOf({ ...run, args: [] }, parent.context(WORKING_REV)));
  const working = repo.context(WORKING_REV);
  const { modified } = statusToShow(working.p1, working, ALL_FILES, {});
  return filesWhere((path) => modified.includes(presentPath(repo, path)));
}

async function revertFiles(subrepo: Subrepo, { isDryRun }: RevertFacts): Promise<void> {
  const { parent, repo, pinned, pin } = subrepo;
  if (!pinned) throw new HgError('UNKNOWN_REVISION', `unknown revision '${pin.revision}'`);
  const target = new Changeset(repo, pinned.rev);
  const matcher = filesToRevert(subrepo);
  const chooser = commandLines.get(parent.layout)?.options.interactive
    ? (await import('../../../operations/rewrite/interactive/revert')).revertChooser(target, matcher)
    : undefined;
  const { revert } = await import('../../../operations/revert');
  await changing(repo, () => revert(target, matcher, { keepsBackups: true, isDryRun, chooser }));
}

async function revertSubrepo(subrepo: Subrepo, facts: RevertFacts): Promise<void> {
  subrepo.repo.ui.status(`reverting subrepo ${hidePassword(subrepo.pin.source)}\n`);
  // The checkout would overwrite edits, whereas a revert keeps backups of them.
  if (facts.keepsBackups) await subrepo.blame(() => revertFiles(subrepo, facts));
  if (!facts.isDryRun) await checkOut(subrepo, true);
}

/** Returns the work that follows the revert of the repository's own files. */
export function joinRevert(target: Changeset, matcher: Matcher, facts: RevertFacts): () => Promise<void> {
  const { repo, shortName } = target;
  const whole = wholeOf(matcher);
  const here = subreposOf(repo.context(WORKING_REV)).filter(({ isForeign }) => !isForeign);
  const there = new Map(subreposOf(target).map((subrepo) => [subrepo.path, subrepo]));
  for (const name of whole.named)
    if (here.some((one) => !there.has(one.path) && (one.path === name || one.holds(name))))
      repo.ui.warn(`${pathShower(repo, true)(name)}: no such file in rev ${shortName}\n`);
  return async () => {
    for (const chosen of here.filter((one) => whole.matches(one.path))) {
      const { path } = chosen;
      chosen.open();
      const subrepo = there.get(path);
      if (!subrepo) throw new HgError('ABORT', `subrepository '${path}' does not exist in ${shortName}!`);
      await revertSubrepo(subrepo, facts);
    }
  };
}

export const reverting: Wrapper = (run, proceed) => {
  const { layout } = run.repo!;
  commandLines.set(layout, run);
  return proceed().finally(() => commandLines.delete(layout));
};
