/** How commands go into subrepositories. */
import { HgError } from '../../../foundation/base/errors';
import { WORKING_REV } from '../../../foundation/base/types';
import { loadZstd } from '../../../foundation/codec/zstd';
import { hasScheme, localPathOf } from '../../../foundation/config/paths';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { isInteractive } from '../../../foundation/ui/prompt';
import { querySingle } from '../../../languages/revset/query';
import { requireNoOperation } from '../../../operations/unfinished';
import type { AddOn } from '../../../repository/add-ons';
import type { Context } from '../../../repository/changesets/context';
import { STATUS_KINDS, statusToShow } from '../../../repository/changesets/status';
import type { Layout } from '../../../repository/layout';
import { SECRET } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { pathShower } from '../../../repository/workdir/path-display';
import { untrack } from '../../../repository/workdir/tracking';
import { delegate } from '../../framework/delegate';
import type { Behaviour, Run, Wrapper } from '../../framework/extension';
import { joinCommit } from './commit';
import { diffing } from './diff';
import { approvedSource, fetchPinned, pushSubrepos } from './exchange';
import { checkNames, filesetsInside, outsideSubrepos, stateIn, statePairs, wholeOf, withoutSubrepos } from './files';
import { matcherOf } from './inside';
import { joinMerge } from './merge';
import { joinRevert, reverting } from './revert';
import { owners } from './sources';
import { STATE_FILE, type Subrepo, subreposOf } from './subrepo';
import { markNewAndMissingInside, TRACKING_WRAPPERS } from './tracking';

/** The command that the user gave. */
const runs = new WeakMap<Layout, Run>();

function mentionMissing({ parent, path }: Subrepo): void {
  parent.ui.status(`skipping missing subrepository: ${pathShower(parent, true)(path)}\n`);
}

function attach(repo: Repository): AddOn {
  const working = () => repo.context(WORKING_REV);
  const command = () => runs.get(repo.layout)?.name;
  return {
    adjustMatcher(context, matcher) {
      // The history of a file is never looked for in another repository.
      if (context.isWorking) checkNames(context, matcher, command() !== 'log');
      return command() === 'parents' || command() === 'log' ? matcher : withoutSubrepos(context, matcher);
    },
    narrowWalk: (matcher) => outsideSubrepos(working(), matcher),
    adjustStatus(status, base, target, matcher, options) {
      if (!options.nests) return status;
      for (const [subrepo, from, to] of statePairs(base, target)) {
        const narrowed = withoutSubrepos(to, subrepo.narrow(wholeOf(matcher)));
        const inner = statusToShow(from, to, narrowed, {
          ...options,
          onBadFile: (path, reason) => options.onBadFile?.(`${subrepo.path}/${path}`, reason),
        });
        for (const kind of STATUS_KINDS)
          status[kind] = [...status[kind], ...inner[kind].map((path) => `${subrepo.path}/${path}`)].sort();
      }
      return status;
    },
    *nestedIn(context, matcher, includesAll) {
      const whole = wholeOf(matcher);
      const isWanted = (one: Subrepo) => one.isNamedBy(whole) || (includesAll && whole.mayMatchBelow(one.path));
      for (const subrepo of subreposOf(context).filter(isWanted)) {
        const inner = subrepo.isReachable ? stateIn(subrepo, context) : undefined;
        if (inner)
          yield { folder: subrepo.path, context: inner, matcher: withoutSubrepos(inner, subrepo.narrow(whole)) };
        else mentionMissing(subrepo);
      }
    },
    nestedFilesets: (context, compileIn) =>
      runs.get(repo.layout)?.options.subrepos ? filesetsInside(context, compileIn) : [],
    // `summary` does not count a subrepository in which files are only missing.
    otherChanges: () =>
      subreposOf(working()).flatMap((subrepo) => (subrepo.differs(command() !== 'summary') ? subrepo.complaint : [])),
    uncommittedInside: () => subreposOf(working()).flatMap((subrepo) => (subrepo.hasEdits ? subrepo.complaint : [])),
    joinCommit: (status, { matcher, isForced }) => joinCommit(working(), status, matcher && wholeOf(matcher), isForced),
    joinMerge: (other, status, options) => joinMerge(working(), other, status, options),
    joinRevert,
    // The outermost push walks all levels itself.
    pushNested: (options) => (owners.has(repo.layout) ? undefined : pushSubrepos(repo, options)),
  };
}

const mercurialSubreposOf = (context: Context) => subreposOf(context).filter(({ isForeign }) => !isForeign);

/** For `incoming` and `outgoing`, which exit with 0 if any repository has something. */
const comparing: Wrapper = async (run, proceed) => {
  const { ui, repo, name, command, options } = run;
  const exitCode = await proceed();
  if (!options.subrepos) return exitCode;
  const compare = async (subrepo: Subrepo) => {
    const source = await approvedSource(subrepo, name === 'outgoing');
    if (name === 'outgoing' && !hasScheme(source) && !ui.host.vfs.stat(localPathOf(source, ui.host))) {
      ui.status(`comparing with ${source}\n`);
      throw new HgError('NO_REPOSITORY', `repository ${source} not found`);
    }
    return delegate(subrepo.repo, name, command, [source], { ...options, rev: [], branch: [] });
  };
  const codes = [exitCode];
  for (const subrepo of mercurialSubreposOf(repo!.context(WORKING_REV)))
    codes.push(await subrepo.blame(() => compare(subrepo)));
  return Math.min(...codes);
};

async function fetchAllPinned(outer: Context): Promise<void> {
  for (const subrepo of mercurialSubreposOf(outer))
    await subrepo.blame(async () => {
      await fetchPinned(subrepo);
      await fetchAllPinned(subrepo.pinned!);
    });
}

/** An amended changeset takes the pins of what is checked out, but nothing is committed inside. */
async function pinForAmending(run: Run, working: Context): Promise<void> {
  const { repo, p1 } = working;
  if (repo.ui.config.value('ui.commitsubrepos'))
    throw new HgError('INPUT', 'cannot amend with ui.commitsubrepos enabled');
  const { requireRewritable } = await import('../../../operations/rewrite/checks');
  requireRewritable(repo, [p1.rev], 'amend');
  const matcher = matcherOf(run, working);
  const status = working.statusSince(p1, ALL_FILES, {});
  await joinCommit(working, status, matcher)?.prepare({ description: p1.description, phase: SECRET });
  if (status.removed.includes(STATE_FILE) && matcher.matches(STATE_FILE)) untrack(repo, STATE_FILE);
}

/** Changes inside cannot be chosen one by one. */
function refuseEditsBeforeAsking(run: Run): void {
  const working = run.repo!.context(WORKING_REV);
  if (!isInteractive(run.ui) || working.parents.length > 1) return;
  const matcher = matcherOf(run, working);
  const edited = subreposOf(working).find((subrepo) => matcher.matches(subrepo.path) && subrepo.hasEdits);
  if (edited) throw new HgError('ABORT', edited.complaint);
}

const wrappers: Record<string, Wrapper> = {
  ...TRACKING_WRAPPERS,
  diff: diffing,
  revert: reverting,
  incoming: comparing,
  outgoing: comparing,

  '*'(run, proceed) {
    if (run.repo && !runs.has(run.repo.layout)) runs.set(run.repo.layout, run);
    return proceed();
  },

  record(run, proceed) {
    refuseEditsBeforeAsking(run);
    return proceed();
  },

  async commit(run, proceed) {
    const { ui, repo, options } = run;
    // The command refuses these two together.
    if (options.subrepos && options.amend) return proceed();
    if (options.subrepos) ui.config.set('ui', 'commitsubrepos', 'True', 'commit');
    requireNoOperation(repo!, ({ allowsCommit }) => allowsCommit);
    const working = repo!.context(WORKING_REV);
    if (options.addremove) await markNewAndMissingInside(run);
    if (options.interactive) refuseEditsBeforeAsking(run);
    if (options.amend) await pinForAmending(run, working);
    return proceed();
  },

  /** Unless it is given just one file, it looks into every subrepository. */
  async cat(run, proceed) {
    const exitCode = await proceed();
    const context = querySingle(run.repo!, run.options.rev as string | undefined);
    const matcher = matcherOf(run, context);
    const [first, ...others] = matcher.named;
    if (matcher.kind !== 'pattern' && first !== undefined && !others.length && context.has(first)) return exitCode;
    const unseen = subreposOf(context).filter((one) => !one.isNamedBy(matcher) && !matcher.mayMatchBelow(one.path));
    for (const subrepo of unseen.filter((one) => one.isReachable && !stateIn(one, context))) mentionMissing(subrepo);
    return exitCode;
  },

  async archive({ repo, options }, proceed) {
    const context = querySingle(repo!, options.rev as string | undefined);
    if (options.subrepos && !context.isWorking) await fetchAllPinned(context);
    return proceed();
  },
};

/** Subrepositories are opened in synchronous code, so the zstd decoder that their stores may need is loaded first. */
export async function loadBehaviour(): Promise<{ default: Behaviour }> {
  await loadZstd();
  return { default: { attach, wrappers } };
}
