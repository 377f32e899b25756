/** How commands go into subrepositories. */
import { pathBelow } from '../../../foundation/base/paths';
import { type ByteString, NULL_NODE, WORKING_NODE, WORKING_REV } from '../../../foundation/base/types';
import { loadZstd } from '../../../foundation/codec/zstd';
import { ALL_FILES, filesWhere, type Matcher } from '../../../foundation/match/matcher';
import { matchFiles, queryPair, querySingle } from '../../../languages/revset/query';
import type { AddOn } from '../../../repository/add-ons';
import type { Context } from '../../../repository/changesets/context';
import { STATUS_KINDS, statusToShow } from '../../../repository/changesets/status';
import type { Repository } from '../../../repository/repository';
import { pathShower } from '../../../repository/workdir/path-display';
import { loadCoreCommand } from '../../framework/command-table';
import { delegate } from '../../framework/delegate';
import type { Behaviour, Run, Wrapper } from '../../framework/extension';
import { joinCommit } from './commit';
import { approvedSource, fetchPinned, pushSubrepos } from './exchange';
import { checkOut, joinMerge } from './merge';
import { owners, Subrepo, subreposOf } from './subrepo';

/** For a matcher that leaves out subrepositories, the one that it was made from. */
const wholes = new WeakMap<Matcher, Matcher>();
const wholeOf = (matcher: Matcher) => wholes.get(matcher) ?? matcher;

function withoutSubrepos(context: Context, whole: Matcher): Matcher {
  const folders = whole.named.length ? subreposOf(context).map(({ path }) => path) : [];
  const isOwn = (path: ByteString) => folders.every((folder) => pathBelow(folder, path) === undefined);
  if (whole.named.every(isOwn)) return whole;
  const own = {
    ...whole,
    named: whole.named.filter(isOwn),
    matches: (path: ByteString) => isOwn(path) && whole.matches(path),
  };
  wholes.set(own, whole);
  return own;
}

const stateIn = (subrepo: Subrepo, outer: Context) =>
  outer.isWorking ? subrepo.repo.context(WORKING_REV) : subrepo.pinned;

/** Each subrepository of either state, with its own two. One that a state lacks is empty there. */
function* statePairs(base: Context, target: Context): Generator<[Subrepo, base: Context, target: Context]> {
  const [earlier, later] = [subreposOf(base), subreposOf(target)];
  for (const path of new Set([...earlier, ...later].map((one) => one.path).sort())) {
    const [before, after] = [earlier, later].map((list) => list.find((one) => one.path === path));
    const subrepo = (after ?? before)!;
    if (!subrepo.exists) continue;
    const empty = new Subrepo(subrepo.parent, path, { ...subrepo.pin, revision: NULL_NODE }).pinned;
    const from = before ? stateIn(before, base) : empty;
    const to = after || target.isWorking ? stateIn(subrepo, target) : empty;
    if (from && to) yield [subrepo, from, to];
    else
      base.repo.ui.warn(
        `warning: error "unknown revision '${(from ? after : before)!.pin.revision}'" in subrepository "${subrepo.name}"\n`,
      );
  }
}

function attach(repo: Repository): AddOn {
  const working = () => repo.context(WORKING_REV);
  return {
    adjustMatcher: withoutSubrepos,
    adjustStatus(status, base, target, matcher, options) {
      for (const [subrepo, from, to] of options.nests ? statePairs(base, target) : []) {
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
      for (const subrepo of subreposOf(context).filter(
        (one) => one.isNamedBy(whole) || (includesAll && whole.mayMatchBelow(one.path)),
      )) {
        const inner = subrepo.exists ? stateIn(subrepo, context) : undefined;
        if (inner)
          yield { folder: subrepo.path, context: inner, matcher: withoutSubrepos(inner, subrepo.narrow(whole)) };
        else repo.ui.status(`skipping missing subrepository: ${pathShower(repo, true)(subrepo.path)}\n`);
      }
    },
    otherChanges: () => subreposOf(working()).flatMap((subrepo) => (subrepo.isChanged ? subrepo.complaint : [])),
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

/** Without `--subrepos`, only files that are named count inside. */
const tracking: Wrapper = async (run, proceed) => {
  const working = run.repo!.context(WORKING_REV);
  const matcher = matcherOf(run, working);
  const inside = async () => {
    const codes = [0];
    for (const subrepo of subreposOf(working).filter(
      (one) => one.exists && (run.options.subrepos || one.isNamedBy(matcher)),
    ))
      codes.push(
        await runInside(run, subrepo, subrepo.narrow(matcher), {
          subrepos: run.options.subrepos || matcher.named.includes(subrepo.path),
        }),
      );
    return Math.max(...codes);
  };
  return run.name === 'add' ? Math.max(await proceed(), await inside()) : Math.max(await inside(), await proceed());
};

const comparing: Wrapper = async (run, proceed) => {
  const { repo, name, options } = run;
  const codes = [await proceed()];
  for (const subrepo of options.subrepos
    ? subreposOf(repo!.context(WORKING_REV)).filter(({ isForeign }) => !isForeign)
    : []) {
    const compare = async () =>
      delegate(subrepo.repo, name, run.command, [await approvedSource(subrepo, name === 'outgoing')], {
        ...options,
        rev: [],
        branch: [],
      });
    codes.push(await subrepo.blame(compare));
  }
  return Math.min(...codes);
};

const wrappers: Record<string, Wrapper> = {
  add: tracking,
  addremove: tracking,
  forget: tracking,
  remove: tracking,
  incoming: comparing,
  outgoing: comparing,

  async commit(run, proceed) {
    const { ui, repo, options } = run;
    if (options.subrepos) ui.config.set('ui', 'commitsubrepos', 'True', 'commit');
    const working = repo!.context(WORKING_REV);
    for (const subrepo of options.subrepos && options.addremove
      ? subreposOf(working).filter(({ exists }) => exists)
      : []) {
      const adding = { ...run, name: 'addremove', command: await loadCoreCommand(ui.host, 'addremove') };
      await runInside(adding, subrepo, subrepo.narrow(matcherOf(run, working)), { similarity: '0' });
    }
    return proceed();
  },

  async diff(run, proceed) {
    const exitCode = await proceed();
    const { subrepos, change, rev, from, to } = run.options as {
      subrepos?: boolean;
      change?: string;
      rev: string[];
      from?: string;
      to?: string;
    };
    if (!subrepos) return exitCode;
    const at = (spec?: string) => querySingle(run.repo!, spec, WORKING_REV);
    const [base, target] = change
      ? [at(change).p1, at(change)]
      : from || to
        ? [at(from), at(to)]
        : queryPair(run.repo!, rev);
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
    const { ui, repo, options } = run;
    const working = repo!.context(WORKING_REV);
    const [matcher, target] = [matcherOf(run, working), querySingle(repo!, options.rev as string | undefined)];
    const chosen = subreposOf(working).filter((one) => matcher.matches(one.path) || one.isNamedBy(matcher));
    const exitCode = await proceed();
    for (const subrepo of subreposOf(target).filter(
      ({ path, isForeign }) => !isForeign && chosen.some((one) => one.path === path),
    )) {
      const isWhole = matcher.matches(subrepo.path);
      if (isWhole) ui.status(`reverting subrepo ${subrepo.path}\n`);
      const rev = isWhole ? undefined : subrepo.pin.revision;
      if (!isWhole || !options.noBackup)
        await runInside(run, subrepo, isWhole ? editedFilesOf(subrepo) : subrepo.narrow(matcher), {
          all: true,
          date: undefined,
          rev,
        });
      if (isWhole && !options.dryRun) await checkOut(subrepo, true);
    }
    return exitCode;
  },

  async archive({ repo, options }, proceed) {
    const context = querySingle(repo!, options.rev as string | undefined);
    const fetchAll = async (outer: Context): Promise<void> => {
      for (const subrepo of subreposOf(outer).filter(({ isForeign }) => !isForeign))
        await subrepo.blame(() => fetchPinned(subrepo).then(() => fetchAll(subrepo.pinned!)));
    };
    if (options.subrepos && !context.isWorking) await fetchAll(context);
    return proceed();
  },
};

/** Reverting these first keeps backups of them. */
function editedFilesOf({ repo }: Subrepo): Matcher {
  const working = repo.context(WORKING_REV);
  const { modified } = working.statusSince(working.p1, ALL_FILES, {});
  return filesWhere((path) => modified.includes(path));
}

/** Subrepositories open where nothing can be awaited, so the decoder that they may need comes first. */
export async function loadBehaviour(): Promise<{ default: Behaviour }> {
  await loadZstd();
  return { default: { attach, wrappers } };
}
