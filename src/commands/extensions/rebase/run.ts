/** Starts, tries, continues or stops a rebase. */
import { hasCode, HgError } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import { confirm } from '../../../foundation/ui/prompt';
import { ConflictInMemory } from '../../../operations/merge/in-memory';
import { keepsEmptySuccessors } from '../../../operations/rewrite/checks';
import { inOneTransaction } from '../../../operations/rewrite/one-transaction';
import { requireClean, requireNoOperation } from '../../../operations/unfinished';
import { cleanUpdate } from '../../../operations/update/update';
import { isEvolutionEnabled } from '../../../repository/obsolescence/obsolescence';
import type { Repository } from '../../../repository/repository';
import { MergeState, requireResolved } from '../../../repository/workdir/merge-state';
import { workingParentRevs } from '../../../repository/working-parents';
import { extensionSetting } from '../settings';
import { undoTrial } from './abort';
import { memoryBench } from './bench';
import { finishRebase } from './finish';
import { planRebase } from './plan';
import { Rebase } from './rebase';
import { type RebaseSelection, selectMoves } from './selection';
import {
  clearRebaseState,
  hasRebaseState,
  readCollapseMessage,
  readRebaseState,
  type RebaseState,
  requireRebaseState,
  saveCollapseMessage,
} from './state';

interface ResumeOptions {
  edit?: boolean;
  template?: ByteString;
}

export interface StartOptions extends RebaseSelection, ResumeOptions {
  collapse?: boolean;
  message?: ByteString;
  keep?: boolean;
  keepbranches?: boolean;
  dryRun?: boolean;
  confirm?: boolean;
}

const prefersOneTransaction = ({ ui }: Repository) => extensionSetting(ui.config, 'rebase.singletransaction');

function resume(repo: Repository, state: RebaseState, edits: boolean | undefined, message: ByteString): Rebase {
  const keepsEmpty = keepsEmptySuccessors(repo, 'rebase');
  const rebase = new Rebase(repo, state, { edits, keepsEmpty, message });
  rebase.isResuming = true;
  return rebase;
}

function carryOut(rebase: Rebase, template: ByteString | undefined, isOneTransaction: boolean): Promise<void> {
  const work = async () => {
    await rebase.moveAll();
    await finishRebase(rebase, template);
  };
  return isOneTransaction ? inOneTransaction(rebase.repo, 'rebase', work) : work();
}

/** `options` are those of `rebase --continue`. `hg continue` has none, and takes no single transaction. */
export function continueRebase({ unfiltered: repo }: Repository, options?: ResumeOptions): Promise<void> {
  requireResolved(MergeState.read(repo));
  const state = readRebaseState(repo);
  if (!state)
    throw new HgError('ABORT', 'cannot continue inconsistent rebase', 'use "hg rebase --abort" to clear broken state');
  const rebase = resume(repo, state, options?.edit, readCollapseMessage(repo));
  return carryOut(rebase, options?.template, !!options && prefersOneTransaction(repo));
}

export async function stopRebase({ unfiltered: repo }: Repository): Promise<void> {
  const rebase = resume(repo, requireRebaseState(repo), false, '');
  const { collapses, keeps } = rebase.state;
  if (collapses) throw new HgError('STATE', 'cannot stop in --collapse session');
  if (!keeps && !isEvolutionEnabled(repo.ui.config, 'allowunstable'))
    throw new HgError(
      'STATE',
      'cannot remove original changesets with unrebased descendants',
      'either enable obsmarkers to allow unstable revisions or use --keep to keep original changesets',
    );
  await cleanUpdate(repo, rebase.state.startedAt);
  await finishRebase(rebase, undefined);
}

/** Says why, if there is nothing to rebase. In memory, uncommitted changes may stay where their parent stays. */
function plan(repo: Repository, given: StartOptions, isInMemory: boolean): RebaseState | undefined {
  const { ui } = repo;
  requireNoOperation(repo);
  if (!isInMemory) requireClean(repo);
  const needsDestination = extensionSetting(ui.config, 'commands.rebase.requiredest');
  if (needsDestination && !given.dest && !given.findsDestinations)
    throw new HgError('INPUT', 'you must specify a destination', 'use: hg rebase -d REV');
  const moves = selectMoves(repo, given, (sources) => {
    if (isInMemory && sources.includes(workingParentRevs(repo)[0])) requireClean(repo);
  });
  if (typeof moves === 'string') {
    ui.status(`${moves}\n`);
    return undefined;
  }
  const flags = { collapses: !!given.collapse, keeps: !!given.keep, keepsBranches: !!given.keepbranches };
  const state = planRebase(repo, moves, flags);
  if (!state) ui.status('nothing to rebase\n');
  return state;
}

async function prepare(repo: Repository, given: StartOptions, isInMemory: boolean): Promise<Rebase | undefined> {
  const keepsEmpty = keepsEmptySuccessors(repo, 'rebase');
  const state = plan(repo, given, isInMemory);
  if (!state) return undefined;
  const { edit: edits, message = '', dryRun, confirm: asks } = given;
  saveCollapseMessage(repo, message);
  const rebase = new Rebase(repo, state, { edits, message, keepsEmpty, isTrial: dryRun || asks });
  if (isInMemory) rebase.bench = await memoryBench(repo.unfiltered);
  return rebase;
}

/** For `--dry-run` and `--confirm`. Returns the exit code. */
export async function tryRebase(repo: Repository, given: StartOptions): Promise<number> {
  const { ui, length } = repo;
  const rebase = await prepare(repo, given, true);
  if (!rebase) return 1;
  try {
    await inOneTransaction(repo, 'rebase', () => rebase.moveAll());
  } catch (error) {
    if (!hasCode(error, 'INTERVENTION')) throw error;
    ui.status('hit a merge conflict\n');
    await undoTrial(repo, rebase.state, length, !given.dryRun);
    return 1;
  }
  if (given.dryRun)
    ui.status('dry-run rebase completed successfully; run without -n/--dry-run to perform this rebase\n');
  else ui.status('rebase completed successfully\n');
  let isWanted = false;
  try {
    isWanted = !given.dryRun && (await confirm(ui, 'apply changes (yn)?', true));
    if (isWanted) await finishRebase(rebase, given.template);
  } finally {
    if (hasRebaseState(repo)) await undoTrial(repo, rebase.state, length, isWanted);
  }
  return 0;
}

/** Returns the exit code. */
export async function startRebase(
  repo: Repository,
  given: StartOptions,
  isInMemory = extensionSetting(repo.ui.config, 'rebase.experimental.inmemory'),
): Promise<number> {
  const rebase = await prepare(repo, given, isInMemory);
  if (!rebase) return 1;
  try {
    await carryOut(rebase, given.template, isInMemory || prefersOneTransaction(repo));
    return 0;
  } catch (error) {
    // What a collapse has gathered in memory cannot move to the working directory.
    if (!(error instanceof ConflictInMemory)) throw error;
    repo.ui.warn('hit merge conflicts; re-running rebase without in-memory merge\n');
    clearRebaseState(repo);
    return startRebase(repo, given, false);
  }
}
