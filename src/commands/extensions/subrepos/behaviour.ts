/** How commands go into subrepositories. */
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, WORKING_NODE, WORKING_REV } from '../../../foundation/base/types';
import { loadZstd } from '../../../foundation/codec/zstd';
import { hasScheme, localPathOf } from '../../../foundation/config/paths';
import { ALL_FILES, filesWhere, type Matcher } from '../../../foundation/match/matcher';
import { matchFiles, queryPair, querySingle } from '../../../languages/revset/query';
import { requireNoOperation } from '../../../operations/unfinished';
import type { AddOn } from '../../../repository/add-ons';
import type { Context } from '../../../repository/changesets/context';
import { STATUS_KINDS, statusToShow } from '../../../repository/changesets/status';
import type { Layout } from '../../../repository/layout';
import { SECRET } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { pathShower } from '../../../repository/workdir/path-display';
import { loadCoreCommand } from '../../framework/command-table';
import { delegate } from '../../framework/delegate';
import type { Behaviour, Run, Wrapper } from '../../framework/extension';
import { joinCommit } from './commit';
import { approvedSource, fetchPinned, pushSubrepos } from './exchange';
import { stateIn, statePairs, wholeOf, withoutSubrepos } from './files';
import { checkOut, joinMerge } from './merge';
import { owners } from './sources';
import { type Subrepo, subreposOf } from './subrepo';

/** `summary` does not count a subrepository in which files are only missing. */
const summarized = new WeakSet<Layout>();

function attach(repo: Repository): AddOn {
  const working = () => repo.context(WORKING_REV);
  return {
    adjustMatcher: withoutSubrepos,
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
        const inner = subrepo.exists ? stateIn(subrepo, context) : undefined;
        if (inner)
          yield { folder: subrepo.path, context: inner, matcher: withoutSubrepos(inner, subrepo.narrow(whole)) };
        else repo.ui.status(`skipping missing subrepository: ${pathShower(repo, true)(subrepo.path)}\n`);
      }
    },
    otherChanges: () =>
      subreposOf(working()).flatMap((subrepo) =>
        subrepo.differs(!summarized.has(repo.layout)) ? subrepo.complaint : [],
      ),
    uncommittedInside: () => subreposOf(working()).flatMap((subrepo) => (subrepo.hasEdits ? subrepo.complaint : [])),
    joinCommit: (status, { matcher, isForced }) => joinCommit(working(), status, matcher && wholeOf(matcher), isForced),
    joinMerge: (other, status, options) => joinMerge(working(), other, status, options),
    // The outermost push walks all levels itself.
    beforePush: (_peer, options) => (owners.has(repo.layout) ? undefined : pushSubrepos(repo, options)),
  };
}

function matcherOf({ args, options }: Run, context: Context): Matcher {
  return wholeOf(
    matchFiles(context, { patterns: args, include: options.include as string[], exclude: options.exclude as string[] }),
  );
}

/** Runs the same command inside, on the files that were chosen outside. */
async function runInside(run: Run, subrepo: Subrepo, matcher: Matcher, changes: object = {}): Promise<number> {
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

/** Opening one checks that it is allowed, and creates it if it is missing. */
const openedSubreposOf = (working: Context) => subreposOf(working).filter((one) => one.isReachable && one.repo);

/** For commands that add or remove files. Without `--subrepos`, they enter only subrepositories that the user named. */
const tracking: Wrapper = async (run, proceed) => {
  const { subrepos: entersAll } = run.options;
  const working = run.repo!.context(WORKING_REV);
  const matcher = matcherOf(run, working);
  const inside = async () => {
    const codes = [0];
    const entered = openedSubreposOf(working).filter((one) => entersAll || one.isNamedBy(matcher));
    for (const subrepo of entered) {
      const subrepos = entersAll || matcher.named.includes(subrepo.path);
      codes.push(await runInside(run, subrepo, subrepo.narrow(matcher), { subrepos }));
    }
    return Math.max(...codes);
  };
  // A `.hgsub` that is only now being added names no subrepositories yet.
  if (run.name === 'add' && !working.has('.hgsub')) return proceed();
  // The order shows in the output: only `add` does the outer repository first.
  return run.name === 'add' ? Math.max(await proceed(), await inside()) : Math.max(await inside(), await proceed());
};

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

function sidesOfDiff({ repo, options }: Run): [base: Context, target: Context] {
  const { change, rev, from, to } = options as { change?: string; rev: string[]; from?: string; to?: string };
  const at = (spec?: string) => querySingle(repo!, spec, WORKING_REV);
  if (change) return [at(change).p1, at(change)];
  if (from || to) return [at(from), at(to)];
  return queryPair(repo!, rev);
}

/** `matcher` is the outer one. If it takes the whole subrepository, the pinned changeset is checked out too. */
async function revertInside(run: Run, subrepo: Subrepo, matcher: Matcher): Promise<void> {
  const { ui, options } = run;
  const revert = (files: Matcher, rev?: ByteString) =>
    runInside(run, subrepo, files, { all: true, date: undefined, rev });
  if (!matcher.matches(subrepo.path)) {
    await revert(subrepo.narrow(matcher), subrepo.pin.revision);
    return;
  }
  ui.status(`reverting subrepo ${subrepo.path}\n`);
  // The checkout would overwrite edits, whereas a revert keeps backups of them.
  if (!options.noBackup) await revert(editedFilesOf(subrepo));
  if (!options.dryRun) await checkOut(subrepo, true);
}

async function fetchAllPinned(outer: Context): Promise<void> {
  for (const subrepo of mercurialSubreposOf(outer))
    await subrepo.blame(async () => {
      await fetchPinned(subrepo);
      await fetchAllPinned(subrepo.pinned!);
    });
}

async function addAndRemoveInside(run: Run, working: Context): Promise<void> {
  const matcher = matcherOf(run, working);
  const adding = { ...run, name: 'addremove', command: await loadCoreCommand(run.ui.host, 'addremove') };
  for (const subrepo of openedSubreposOf(working).filter((one) => run.options.subrepos || one.isNamedBy(matcher)))
    await runInside(adding, subrepo, subrepo.narrow(matcher), { similarity: '0' });
}

/** An amended changeset takes the pins of what is checked out, but nothing is committed inside. */
async function pinForAmending(run: Run, working: Context): Promise<void> {
  const { repo, p1 } = working;
  if (repo.ui.config.value('ui.commitsubrepos'))
    throw new HgError('INPUT', 'cannot amend with ui.commitsubrepos enabled');
  const { requireRewritable } = await import('../../../operations/rewrite/checks');
  requireRewritable(repo, [p1.rev], 'amend');
  const share = joinCommit(working, working.statusSince(p1, ALL_FILES, {}), matcherOf(run, working));
  await share?.prepare({ description: p1.description, phase: SECRET });
}

const wrappers: Record<string, Wrapper> = {
  add: tracking,
  addremove: tracking,
  forget: tracking,
  remove: tracking,
  incoming: comparing,
  outgoing: comparing,

  summary({ repo }, proceed) {
    summarized.add(repo!.layout);
    return proceed();
  },

  async commit(run, proceed) {
    const { ui, repo, options } = run;
    // The command refuses these two together.
    if (options.subrepos && options.amend) return proceed();
    if (options.subrepos) ui.config.set('ui', 'commitsubrepos', 'True', 'commit');
    requireNoOperation(repo!, ({ allowsCommit }) => allowsCommit);
    const working = repo!.context(WORKING_REV);
    if (options.addremove) await addAndRemoveInside(run, working);
    if (options.amend) await pinForAmending(run, working);
    return proceed();
  },

  async diff(run, proceed) {
    const exitCode = await proceed();
    if (!run.options.subrepos) return exitCode;
    const [base, target] = sidesOfDiff(run);
    for (const [subrepo, ...sides] of statePairs(base, target)) {
      const [older, newer] = sides.map(({ node }) => (node === WORKING_NODE ? 'wdir()' : node));
      await runInside(run, subrepo, subrepo.narrow(matcherOf(run, target)), {
        change: undefined,
        rev: [],
        from: older,
        to: newer,
      });
    }
    return exitCode;
  },

  async revert(run, proceed) {
    const { repo, options } = run;
    const working = repo!.context(WORKING_REV);
    const matcher = matcherOf(run, working);
    const target = querySingle(repo!, options.rev as string | undefined);
    const chosen = subreposOf(working).filter((one) => matcher.matches(one.path) || one.isNamedBy(matcher));
    const exitCode = await proceed();
    for (const subrepo of mercurialSubreposOf(target))
      if (chosen.some(({ path }) => path === subrepo.path)) await revertInside(run, subrepo, matcher);
    return exitCode;
  },

  async archive({ repo, options }, proceed) {
    const context = querySingle(repo!, options.rev as string | undefined);
    if (options.subrepos && !context.isWorking) await fetchAllPinned(context);
    return proceed();
  },
};

function editedFilesOf({ repo }: Subrepo): Matcher {
  const working = repo.context(WORKING_REV);
  const { modified } = working.statusSince(working.p1, ALL_FILES, {});
  return filesWhere((path) => modified.includes(path));
}

/** Subrepositories are opened in synchronous code, so the zstd decoder that their stores may need is loaded first. */
export async function loadBehaviour(): Promise<{ default: Behaviour }> {
  await loadZstd();
  return { default: { attach, wrappers } };
}
