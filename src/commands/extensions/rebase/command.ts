import { HgError } from '../../../foundation/base/errors';
import { confirm } from '../../../foundation/ui/prompt';
import { useMergeTool } from '../../../operations/merge/tool-choice';
import { requireClean, requireNoOperation } from '../../../operations/unfinished';
import { cleanUpdate } from '../../../operations/update/update';
import { Context } from '../../../repository/changesets/context';
import { isEvolutionEnabled } from '../../../repository/obsolescence/obsolescence';
import { Repository } from '../../../repository/repository';
import { MergeState, requireResolved } from '../../../repository/workdir/merge-state';
import { workingParentRevs } from '../../../repository/working-parents';
import { atMostOne, defineCommand, flag, list, refuseTogether, text, type Values } from '../../framework/command';
import { dryRunOption, editOption, messageFrom, messageOptions, toolOption } from '../../framework/commit-options';
import { templateOption } from '../../framework/common-options';
import { summarizeInOneLine } from '../../framework/display/one-line';
import { extensionSetting } from '../settings';
import { abortRebase } from './abort';
import { planRebase } from './plan';
import { Rebase, type RebaseOptions } from './rebase';
import { type RebaseSelection, selectMoves } from './selection';
import { readRebaseState, type RebaseState } from './state';
import { adoptTrial, tryRebase } from './trial';

const describe = (context: Context) => summarizeInOneLine(context, 'rebase');

const OPTIONS = {
  source: list('s', 'REV', 'move these changesets and their descendants'),
  base: list('b', 'REV', 'move all that grew from where these left the destination'),
  rev: list('r', 'REV', 'move just these changesets'),
  dest: text('d', 'REV', 'the changeset to put them on'),
  collapse: flag('', 'make one changeset of them'),
  ...messageOptions,
  ...editOption,
  keep: flag('k', 'keep the originals'),
  keepbranches: flag('', 'keep the names of their branches'),
  interactive: flag('i', ''),
  ...toolOption,
  stop: flag('', 'stop, and keep what has moved'),
  continue: flag('c', 'go on after a conflict'),
  abort: flag('a', 'stop, and undo what has moved'),
  ...dryRunOption,
  confirm: flag('', 'try it first, and ask'),
  ...templateOption,
};

function resumed(view: Repository, options: Partial<RebaseOptions>): [Rebase, RebaseState] {
  const state = readRebaseState(view.unfiltered);
  if (!state)
    throw new HgError('ABORT', 'cannot continue inconsistent rebase', 'use "hg rebase --abort" to clear broken state');
  return [new Rebase(view.unfiltered, state, { ...options, describe }), state];
}

export async function continueRebase(repo: Repository, options: Partial<RebaseOptions> = {}): Promise<void> {
  requireResolved(MergeState.read(repo));
  const [rebase] = resumed(repo, options);
  await rebase.moveAll(true);
  await rebase.finish();
}

async function stopRebase(repo: Repository, options: Partial<RebaseOptions>): Promise<void> {
  const [rebase, { collapses, keeps }] = resumed(repo, options);
  if (collapses) throw new HgError('STATE', 'cannot stop in --collapse session');
  if (!keeps && !isEvolutionEnabled(repo.ui.config, 'allowunstable'))
    throw new HgError(
      'STATE',
      'cannot remove original changesets with unrebased descendants',
      'either enable obsmarkers to allow unstable revisions or use --keep to keep original changesets',
    );
  await cleanUpdate(repo, workingParentRevs(repo)[0]);
  await rebase.finish();
}

type StartOptions = RebaseSelection & Partial<Values<typeof OPTIONS>>;

/** Says why, if there is nothing to rebase. */
function plan(repo: Repository, given: StartOptions): RebaseState | undefined {
  const { ui } = repo;
  if (!given.dest && extensionSetting(ui.config, 'commands.rebase.requiredest'))
    throw new HgError('INPUT', 'you must specify a destination', 'use: hg rebase -d REV');
  const moves = selectMoves(repo, given);
  if (typeof moves === 'string') {
    ui.status(`${moves}\n`);
    return undefined;
  }
  const flags = { collapses: !!given.collapse, keeps: !!given.keep, keepsBranches: !!given.keepbranches };
  const state = planRebase(repo, moves, flags);
  if (!state) ui.status('nothing to rebase\n');
  return state;
}

/** For `--dry-run` and `--confirm`. Returns the exit code. */
async function rebaseOnTrial(
  repo: Repository,
  state: RebaseState,
  options: RebaseOptions,
  asks: boolean,
): Promise<number> {
  const { ui } = repo;
  const rebase = new Rebase(repo.unfiltered, state, options);
  if (state.moves.has(state.startedAt)) requireClean(repo);
  const trial = await tryRebase(repo, state, options);
  if (!trial) {
    ui.status('hit a merge conflict\n');
    return 1;
  }
  if (!asks) {
    ui.status('dry-run rebase completed successfully; run without -n/--dry-run to perform this rebase\n');
    return 0;
  }
  ui.status('rebase completed successfully\n');
  if (await confirm(ui, 'apply changes (yn)?', true)) {
    await adoptTrial(repo, trial);
    await rebase.finish();
  }
  return 0;
}

/** Returns the exit code. */
export async function startRebase(repo: Repository, given: StartOptions): Promise<number> {
  const { ui } = repo;
  const options = {
    describe,
    edits: given.edit && !given.dryRun,
    message: given.message || (given.dryRun ? 'Collapsed' : ''),
    template: given.template,
  };
  if (given.dryRun) ui.status('starting dry-run rebase; repository will not be changed\n');
  if (given.confirm) ui.status('starting in-memory rebase\n');
  requireNoOperation(repo);
  const isTrial = given.dryRun || given.confirm;
  if (!isTrial) requireClean(repo);
  const state = plan(repo, given);
  if (!state) return 1;
  if (isTrial) return rebaseOnTrial(repo, state, options, !!given.confirm);
  const rebase = new Rebase(repo.unfiltered, state, options);
  await rebase.moveAll(false);
  await rebase.finish();
  return 0;
}

export default defineCommand({
  usage: '[[-s REV]... | [-b REV]... | [-r REV]...] [-d REV] [OPTION]...',
  summary: 'move changesets onto another',
  help: `Merges each changeset into the destination in turn, and then removes the originals, which are kept in
  .hg/strip-backup. Without options, the working directory's line of history moves to the other head of its branch.

  After a conflict, resolve the files and use --continue. In --dest, SRC stands for each changeset and ALLSRC for all of
  them. Exits with 1 if there is nothing to move, or a conflict.`,
  changes: true,
  argumentCount: [0, 0],
  options: OPTIONS,
  run({ ui, repo, options }) {
    const action = atMostOne(options, 'abort', 'stop', 'continue');
    if (action) refuseTogether(options, action, ['confirm', 'dryRun', 'rev', 'source', 'base', 'dest']);
    atMostOne(options, 'confirm', 'dryRun');
    atMostOne(options, 'rev', 'source', 'base');
    if (options.interactive)
      throw new HgError(
        'INPUT',
        `interactive history editing is supported by the 'histedit' extension (see "hg --config extensions.histedit= help -e histedit")`,
      );
    const message = messageFrom(ui, options);
    if (message && !options.collapse) throw new HgError('INPUT', 'message can only be specified with collapse');
    if (action && options.collapse) throw new HgError('INPUT', 'cannot use collapse with continue or abort');
    if (action === 'abort' && options.tool) ui.warn('tool option will be ignored\n');
    if (action === 'abort') return abortRebase(repo);
    useMergeTool(ui, options.tool);
    if (!action) return startRebase(repo, { ...options, message });
    return (action === 'stop' ? stopRebase : continueRebase)(repo, { edits: options.edit, template: options.template });
  },
});
