/** What a queue changes about the other commands. */
import {
  type ByteString,
  NULL_REV,
  type RepoPath,
  type Rev,
  shortNode,
  WORKING_REV,
} from '../../../foundation/base/types';
import { hasScheme } from '../../../foundation/config/paths';
import { ALL_FILES } from '../../../foundation/match/matcher';
import type { Ui } from '../../../foundation/ui/ui';
import { resolveGiven } from '../../../foundation/vfs/disk';
import { changesetsWhere, expectArguments } from '../../../languages/revset/call';
import { derived } from '../../../repository/derived';
import { findRoot } from '../../../repository/layout';
import { DRAFT, phaseOf, SECRET } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { flag } from '../../framework/command';
import { delegate } from '../../framework/delegate';
import { openOtherRepository } from '../../framework/dispatch/environment';
import type { Behaviour, Wrapper } from '../../framework/extension';
import { extensionSetting } from '../settings';
import { Queue, refuse, warnOnce } from './queue';
import { createQueue, queueRepository } from './versioning';

/** The name and revision of each applied patch whose changeset exists. */
function appliedRevs(repo: Repository): [ByteString, Rev][] {
  return new Queue(repo).applied.flatMap(({ node, name }): [ByteString, Rev][] => {
    const rev = repo.findRev(node);
    return rev === undefined ? [] : [[name, rev]];
  });
}

const patchNames = derived((repo) => new Map(appliedRevs(repo).map(([name, rev]) => [rev, name])));

function* tags(repo: Repository, isTaken: (name: ByteString) => boolean): Generator<[ByteString, Rev]> {
  const { top } = new Queue(repo);
  if (top && repo.unfiltered.findRev(top.node) === undefined) {
    warnOnce(repo, `mq status file refers to unknown node ${shortNode(top.node)}`);
    return;
  }
  const applied = appliedRevs(repo);
  if (!applied.length) return;
  const [, first] = applied[0]!;
  const [, last] = applied.at(-1)!;
  const ends = { qtip: last, qbase: first, qparent: repo.parents(first)[0] ?? NULL_REV };
  const given = new Set<ByteString>();
  for (const [name, rev] of [...applied, ...Object.entries(ends)]) {
    if (isTaken(name) || given.has(name)) warnOnce(repo, `tag ${name} overrides mq patch of the same name`);
    else yield [name, rev];
    given.add(name);
  }
}

function refuseOnPatch(repo: Repository, verb: string): void {
  const parents = repo.parents(WORKING_REV);
  if (appliedRevs(repo).some(([, rev]) => parents.includes(rev)))
    throw refuse(`cannot ${verb} over an applied ${verb === 'commit' ? 'mq ' : ''}patch`);
}

/** As in hg, only a head that is itself a patch is taken to bring patches along. */
function patchesSent(repo: Repository, heads: readonly Rev[] | undefined): Rev[] {
  const revs = appliedRevs(repo).map(([, rev]) => rev);
  return heads ? revs.slice(0, revs.findLastIndex((rev) => heads.includes(rev)) + 1) : revs;
}

/** A commit of the queue's that chooses no files takes them all, which `--verbose` shows. */
function unchangedFiles(repo: Repository): RepoPath[] {
  const working = repo.context(WORKING_REV);
  return working.statusSince(working.p1, ALL_FILES, { clean: true }).clean;
}

function summarize(repo: Repository): void {
  const { ui } = repo;
  const queue = new Queue(repo);
  const counts = Object.entries({ applied: queue.applied.length, unapplied: queue.pushable().length });
  const parts = counts
    .filter(([, count]) => count)
    .map(([state, count]) => ui.label(`${count} ${state}`, `qseries.${state}`));
  if (parts.length) ui.write(`mq:     ${parts.join(', ')}\n`);
  else ui.note('mq:     (empty queue)\n');
}

const NO_REPOSITORY = 'there is no Mercurial repository here (.hg not found)';

async function initQueue(ui: Ui, destination: ByteString | undefined): Promise<number> {
  const { vfs, cwd } = ui.host;
  const root = destination ?? findRoot(vfs, cwd);
  if (root === undefined) throw refuse(NO_REPOSITORY);
  const isRemote = hasScheme(root) && !root.startsWith('file:');
  if (isRemote || (root && vfs.stat(resolveGiven(vfs, cwd, root))?.kind === 'file'))
    throw refuse('only a local queue repository may be initialized');
  await createQueue(new Queue(await openOtherRepository(ui, root)), true);
  return 0;
}

const wrappers: Record<string, Wrapper> = {
  async '*'({ name, command, ui, repo, args, options }, proceed) {
    if (!options.mq) return proceed();
    if (name === 'init') return initQueue(ui, args[0]);
    if (!repo) throw refuse(NO_REPOSITORY);
    const own = await queueRepository(new Queue(repo));
    if (!own) throw refuse('no queue repository');
    return delegate(own, name, command, args, { ...options, mq: false });
  },
  import({ repo, options }, proceed) {
    if (!options.noCommit && !options.force) refuseOnPatch(repo!, 'import');
    return proceed();
  },
};

export default {
  wrappers,
  optionsFor: (name, { repository }) =>
    name === 'init' || (repository !== 'none' && (name[0] !== 'q' || name === 'qrecord'))
      ? { mq: flag('', "work in the queue's repository") }
      : undefined,
  revsetPredicates: {
    mq: {
      summary: 'The changesets of applied patches.',
      run(call) {
        expectArguments(call, 0, 0, 'mq takes no arguments');
        const revs = new Set(appliedRevs(call.repo).map(([, rev]) => rev));
        return changesetsWhere(call, ({ rev }) => revs.has(rev));
      },
    },
  },
  attach: (repo) => ({
    tags: (isTaken) => tags(repo, isTaken),
    summarize: () => summarize(repo),
    hasAppliedPatches: () => new Queue(repo).top !== undefined,
    beforeStrip(doomed) {
      const queue = new Queue(repo);
      const lowest = queue.applied.findIndex(({ node }) => doomed.has(repo.findRev(node) ?? NULL_REV));
      if (lowest >= 0) queue.applied.length = lowest;
      queue.save();
    },
    async afterRebase(copies) {
      const queue = new Queue(repo.unfiltered);
      if (queue.top) await (await import('./rebased')).followRebase(queue, copies);
    },
    defaultPhaseRoots: () =>
      new Queue(repo).applied
        .slice(0, 1)
        .map(({ node }) => [extensionSetting(repo.ui.config, 'mq.secret') ? SECRET : DRAFT, node]),
    patchAt: (rev) => patchNames(repo).get(rev),
    beforeCommit({ isForced }) {
      if (!isForced) refuseOnPatch(repo, 'commit');
    },
    joinCommit(status, { isForced, matcher }) {
      if (isForced && !matcher) status.modified.push(...unchangedFiles(repo));
      return undefined;
    },
    beforePush(_peer, { heads, isForced }) {
      if (!isForced && patchesSent(repo, heads).some((rev) => phaseOf(repo, rev) < SECRET))
        throw refuse('source has mq patches applied');
    },
  }),
} satisfies Behaviour;
